/** jcstress tests of reading without the lock, which show what a real JIT and processor do with it. */
@NullMarked
package dev.inlay.bench.internal.races;

import org.jspecify.annotations.NullMarked;
