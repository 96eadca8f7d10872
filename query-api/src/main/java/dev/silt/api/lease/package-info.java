/** Snapshots that outlive a request, so that another engine can read a node in many parts at one moment. */
@NullMarked
package dev.silt.api.lease;

import org.jspecify.annotations.NullMarked;
