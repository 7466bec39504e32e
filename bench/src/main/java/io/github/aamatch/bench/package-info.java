/** Benchmarks that set aamatch beside its peers. Not API. */
@NullMarked
package io.github.aamatch.bench;

import org.jspecify.annotations.NullMarked;
