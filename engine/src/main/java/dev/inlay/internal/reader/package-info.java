/** Reads that take no lock. {@code docs/architecture.md} gives the argument for their safety. */
@NullMarked
package dev.inlay.internal.reader;

import org.jspecify.annotations.NullMarked;
