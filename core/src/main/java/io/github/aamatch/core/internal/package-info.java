/** Helpers shared by aamatch's own modules. Not API. */
@NullMarked
package io.github.aamatch.core.internal;

import org.jspecify.annotations.NullMarked;
