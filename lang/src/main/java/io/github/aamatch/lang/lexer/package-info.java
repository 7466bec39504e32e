/** Splits one file of policy text into tokens, whatever includes it. */
@NullMarked
package io.github.aamatch.lang.lexer;

import org.jspecify.annotations.NullMarked;
