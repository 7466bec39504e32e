/** What runs on the JVM while the page is built. */
@NullMarked
package io.github.aamatch.web.build;

import org.jspecify.annotations.NullMarked;
