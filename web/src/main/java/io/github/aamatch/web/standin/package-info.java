/** What takes the place of code that TeaVM's class library lacks, gets wrong or cannot run. */
@NullMarked
package io.github.aamatch.web.standin;

import org.jspecify.annotations.NullMarked;
