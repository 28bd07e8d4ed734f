package qbd.commands;

import picocli.CommandLine.Option;
import qbd.InvalidInputException;
import qbd.analysis.Sampling;
import qbd.modeling.text.Numbers;

/** The options for a queue that is too large to solve. */
final class SamplingOptions {
    @Option(
            names = "--exact",
            order = 46,
            description = "Never simulate a queue; refuse one that is too large to solve.")
    private boolean exact;

    @Option(
            names = "--precision",
            paramLabel = "X",
            order = 47,
            description = "The half-width that a simulated queue's intervals aim at (default: 0.5%%).")
    private String precision = "0.5%";

    Sampling sampling(boolean always, long seed, double confidence) {
        if (exact && always) {
            throw new InvalidInputException("--exact and --simulate rule each other out");
        }
        double share = Numbers.parse(precision.replaceFirst("%$", "").strip()) / (precision.endsWith("%") ? 100 : 1);
        Sampling.When usual = always ? Sampling.When.ALWAYS : Sampling.When.IF_NEEDED;
        return new Sampling(exact ? Sampling.When.NEVER : usual, share, seed, confidence);
    }
}
