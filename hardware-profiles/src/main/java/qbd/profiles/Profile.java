package qbd.profiles;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import qbd.Backend;
import qbd.InvalidInputException;
import qbd.Options;
import qbd.Solver;
import qbd.internal.Engines;

/** What a calibration found on a machine, and on which day. A rough one, made on the spot, has an empty date. */
public record Profile(Machine machine, String date, List<Rates> rates) {
    /**
     * A setting has to be this much faster to replace the usual one. That has all cores, and is native for all but small
     * blocks: a short run pays to load OpenBLAS, but a long one pays more for the JIT and a growing heap.
     */
    private static final double MARGIN = 1.06;

    /** Whole solves are not timed beyond about this size, where collecting garbage slows the Java backend. */
    private static final int LARGE_BLOCK = 900;

    private static final double LARGE_MARGIN = 1.25;

    /** The blocks of a solve and its model that the heap must have room for, or else the native backend goes first. */
    private static final int BLOCKS_ON_HEAP = 48;

    /**
     * {@return the profile of this machine, measured for about so many seconds on every backend that the solver allows}
     *
     * @throws InvalidInputException unless they lie between 1 and 3600
     */
    public static Profile calibrate(Solver solver, double seconds) {
        if (!(seconds >= 1 && seconds <= 3600)) {
            throw new InvalidInputException("--seconds must lie between 1 and 3600, not " + seconds);
        }
        return Calibration.full(solver, seconds);
    }

    /**
     * {@return the profile in this file, which may be of any machine}
     *
     * @throws InvalidInputException if it holds none
     */
    public static Profile read(Path file) {
        return ProfileFormat.read(file);
    }

    /** {@return the text of its file} */
    public String toJson() {
        return ProfileFormat.write(this);
    }

    /** The settings that the options allow with so many cores and so much heap, fastest first. */
    List<Rates> ranked(int blockSize, Options options, int cores, long heapBytes) {
        boolean crowded = 8.0 * BLOCKS_ON_HEAP * blockSize * blockSize > (double) heapBytes;
        Backend usual = blockSize <= Engines.SMALL_BLOCK ? Backend.JAVA : Backend.NATIVE;
        double margin = blockSize > LARGE_BLOCK ? LARGE_MARGIN : MARGIN;
        double unusual = crowded ? 1e6 : margin;
        int most = Math.min(cores, options.threads().orElse(cores));
        List<Rates> allowed = rates.stream()
                .filter(each -> each.threads() <= most
                        && (options.backend() == Backend.AUTO || options.backend() == each.backend()))
                .toList();
        int widest = allowed.stream().mapToInt(Rates::threads).max().orElse(1);
        return allowed.stream()
                .filter(each -> options.threads().isEmpty() || each.threads() == widest)
                .sorted(Comparator.comparingDouble(each -> each.typicalSeconds(blockSize, options.method())
                        * (each.backend() == usual ? 1 : unusual)
                        * (each.threads() < widest ? MARGIN : 1)))
                .toList();
    }
}
