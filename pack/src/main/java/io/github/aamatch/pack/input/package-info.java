/** Finds policy in compressed files, archives and directories. Not API. */
@NullMarked
package io.github.aamatch.pack.input;

import org.jspecify.annotations.NullMarked;
