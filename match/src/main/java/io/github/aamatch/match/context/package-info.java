/** The binary form of security contexts. Not API. */
@NullMarked
package io.github.aamatch.match.context;

import org.jspecify.annotations.NullMarked;
