/** Keeps what a file compiled to, for as long as nothing that it was made from changes. Not API. */
@NullMarked
package io.github.aamatch.analyze.cache;

import org.jspecify.annotations.NullMarked;
