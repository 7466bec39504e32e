/** The requests that a kernel can form, and what a compiled profile says to each. */
@NullMarked
package io.github.aamatch.analyze.forms;

import org.jspecify.annotations.NullMarked;
