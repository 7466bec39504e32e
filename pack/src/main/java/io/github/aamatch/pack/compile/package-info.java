/** Turns the rule model into packed profiles: lowering, merging of permissions, and assembly. */
@NullMarked
package io.github.aamatch.pack.compile;

import org.jspecify.annotations.NullMarked;
