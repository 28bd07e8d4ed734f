package qbd.cli.crossed;

import java.util.SplittableRandom;

/** The random choices of one case. */
record Draw(SplittableRandom random) {
    @SafeVarargs
    final <T> T of(T... choices) {
        return choices[random.nextInt(choices.length)];
    }

    int between(int least, int most) {
        return random.nextInt(least, most + 1);
    }

    double real(double least, double most) {
        return random.nextDouble(least, most);
    }

    boolean oneIn(int count) {
        return random.nextInt(count) == 0;
    }
}
