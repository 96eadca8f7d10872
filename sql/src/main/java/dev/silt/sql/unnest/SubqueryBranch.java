package dev.silt.sql.unnest;

import dev.silt.engine.expression.Expression;
import java.util.List;
import java.util.Set;
import org.apache.calcite.rel.RelNode;

/**
 * Where in an expression a subquery stands.
 *
 * @param guards what must hold for an outer row to use the subquery; none outside a conditional branch
 * @param parameter a number that no correlation has, to stand for the guards inside the subquery
 * @param withQueries those defined around the expression, which are no part of the branch
 */
public record SubqueryBranch(List<Expression> guards, int parameter, Set<RelNode> withQueries) {}
