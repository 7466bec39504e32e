/** Compares, explains and reviews policy. */
@NullMarked
package io.github.aamatch.analyze;

import org.jspecify.annotations.NullMarked;
