/** Turns compiled profiles back into the rule model and policy text. */
@NullMarked
package io.github.aamatch.analyze.decompile;

import org.jspecify.annotations.NullMarked;
