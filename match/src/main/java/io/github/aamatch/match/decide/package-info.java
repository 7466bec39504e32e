/** The kernel's decisions, one class for each kind of request. Not API. */
@NullMarked
package io.github.aamatch.match.decide;

import org.jspecify.annotations.NullMarked;
