/** Finds rules and profiles that cannot do what they seem to. Not API. */
@NullMarked
package io.github.aamatch.analyze.lint;

import org.jspecify.annotations.NullMarked;
