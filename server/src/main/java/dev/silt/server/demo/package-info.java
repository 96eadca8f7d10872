/** An imaginary shop, whose Debezium change events give a new user something to query. */
@NullMarked
package dev.silt.server.demo;

import org.jspecify.annotations.NullMarked;
