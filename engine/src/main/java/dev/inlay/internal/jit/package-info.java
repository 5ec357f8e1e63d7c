/** Fetching memory into the cache ahead of its use. */
@NullMarked
package dev.inlay.internal.jit;

import org.jspecify.annotations.NullMarked;
