/** Who a client is, whatever its protocol: tokens and TLS. */
@NullMarked
package dev.silt.api.access;

import org.jspecify.annotations.NullMarked;
