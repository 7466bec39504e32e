/** Profiles as the packed stream carries them and as the kernel holds them. Not API. */
@NullMarked
package io.github.aamatch.match.profile;

import org.jspecify.annotations.NullMarked;
