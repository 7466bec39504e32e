/** The text form of expectations. Not API. */
@NullMarked
package io.github.aamatch.analyze.expect;

import org.jspecify.annotations.NullMarked;
