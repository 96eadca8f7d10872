/** What the readers of all formats share: the uploaded file, the user's options, and the table to fill. */
@NullMarked
package dev.silt.api.input;

import org.jspecify.annotations.NullMarked;
