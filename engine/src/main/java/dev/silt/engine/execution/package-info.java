/** Runs physical plans: turns their nodes into pipelines of operators, and the scans into their sources. */
@NullMarked
package dev.silt.engine.execution;

import org.jspecify.annotations.NullMarked;
