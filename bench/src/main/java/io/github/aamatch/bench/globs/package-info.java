/** GlobSet against four other Java matchers, on finding the handler for a URL. */
@NullMarked
package io.github.aamatch.bench.globs;

import org.jspecify.annotations.NullMarked;
