import org.jspecify.annotations.NullMarked;

/** What is built on solutions. */
@NullMarked
@SuppressWarnings("module") // The module named below is compiled after this one.
module qbd.analysis {
    requires transitive qbd.modeling;
    requires transitive qbd.profiles;
    requires org.apache.commons.numbers.combinatorics;
    requires org.apache.commons.numbers.core;
    requires org.apache.commons.numbers.gamma;
    requires org.apache.commons.statistics.distribution;

    exports qbd.analysis;
    exports qbd.analysis.means to
            qbd.commands;
    exports qbd.analysis.walks to
            qbd.commands,
            qbd.cli;
}
