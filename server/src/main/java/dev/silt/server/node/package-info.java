/** Wires storage, checkpointer, sources, SQL and HTTP into one running node. */
@NullMarked
package dev.silt.server.node;

import org.jspecify.annotations.NullMarked;
