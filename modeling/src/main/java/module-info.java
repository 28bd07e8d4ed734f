import org.jspecify.annotations.NullMarked;

/** Files, languages and Kendall notation in, models out. */
@NullMarked
@SuppressWarnings("module") // The modules named below are compiled after this one.
module qbd.modeling {
    requires transitive qbd.api;
    requires com.fasterxml.jackson.core;
    requires org.antlr.antlr4.runtime;
    requires org.apache.commons.csv;
    requires org.apache.commons.numbers.gamma;
    requires org.apache.commons.numbers.rootfinder;
    requires org.apache.commons.rng.api;
    requires org.apache.commons.statistics.distribution;
    requires us.hebi.matlab.mat.mfl.core;

    exports qbd.modeling;
    exports qbd.modeling.changes to
            qbd.analysis,
            qbd.commands,
            qbd.cli;
    exports qbd.modeling.recipes to
            qbd.analysis,
            qbd.commands,
            qbd.cli;
    exports qbd.modeling.description to
            qbd.analysis,
            qbd.commands,
            qbd.cli;
    exports qbd.modeling.expressions to
            qbd.analysis,
            qbd.commands,
            qbd.cli;
    exports qbd.modeling.blocks to
            qbd.analysis,
            qbd.commands,
            qbd.cli;
    exports qbd.modeling.queues to
            qbd.analysis,
            qbd.commands,
            qbd.cli;
    exports qbd.modeling.fitting to
            qbd.analysis,
            qbd.commands,
            qbd.cli;
    exports qbd.modeling.syntax to
            qbd.commands,
            qbd.cli;
    exports qbd.modeling.kendall to
            qbd.commands;
    exports qbd.modeling.properties to
            qbd.analysis,
            qbd.commands;
    exports qbd.modeling.matrices to
            qbd.commands,
            qbd.cli;
    exports qbd.modeling.text to
            qbd.analysis,
            qbd.commands,
            qbd.cli;
}
