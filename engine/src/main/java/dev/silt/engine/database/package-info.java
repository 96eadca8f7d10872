/** Snapshots, transactions and durability: the engine's front door. */
@NullMarked
package dev.silt.engine.database;

import org.jspecify.annotations.NullMarked;
