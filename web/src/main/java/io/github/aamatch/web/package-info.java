/** The playground's calls into the engine. TeaVM compiles them, and they run in a Web Worker. */
@NullMarked
package io.github.aamatch.web;

import org.jspecify.annotations.NullMarked;
