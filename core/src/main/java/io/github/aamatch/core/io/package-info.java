/** Reads input within limits, for aamatch's own modules. Not API. */
@NullMarked
package io.github.aamatch.core.io;

import org.jspecify.annotations.NullMarked;
