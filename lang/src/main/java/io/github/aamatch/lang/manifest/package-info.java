/**
 * Policy from the JSON manifests of aa-easyprof(8). Start with {@link
 * io.github.aamatch.lang.manifest.Manifest}.
 */
@NullMarked
package io.github.aamatch.lang.manifest;

import org.jspecify.annotations.NullMarked;
