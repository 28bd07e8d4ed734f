/** JMH benchmarks. JMH is no module, so they run from the class path. */
@NullMarked
package qbd.bench;

import org.jspecify.annotations.NullMarked;
