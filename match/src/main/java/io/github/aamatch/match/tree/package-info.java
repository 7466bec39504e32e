/** The namespaces and profiles that a kernel has loaded. Not API. */
@NullMarked
package io.github.aamatch.match.tree;

import org.jspecify.annotations.NullMarked;
