/** The vocabulary that every module shares: kernels, names, limits and errors. */
@NullMarked
package io.github.aamatch.core;

import org.jspecify.annotations.NullMarked;
