/** Policy text and manifests to rules, and rules back to text. */
@NullMarked
package io.github.aamatch.lang;

import org.jspecify.annotations.NullMarked;
