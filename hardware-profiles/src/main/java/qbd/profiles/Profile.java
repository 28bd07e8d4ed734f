package qbd.profiles;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import qbd.InvalidInputException;
import qbd.Solver;
import qbd.internal.CostModel;
import qbd.internal.Kernel;
import qbd.internal.Speed;

/**
 * What a calibration found on a machine.
 *
 * @param date its day; empty for the built-in profile, scaled to this machine
 * @param otherLoad the share of the cores that other programs used meanwhile
 */
public record Profile(Machine machine, String date, double otherLoad, List<Rates> rates) {
    private static final double NOISY_SPREAD = 0.12;
    private static final double BUSY = 0.1;

    /**
     * {@return the profile of this machine, measured for about so many seconds on every backend that the solver allows} While
     * the rates are not steady it goes on, for up to twice as long.
     *
     * @throws InvalidInputException unless they lie between 1 and 3600
     */
    public static Profile calibrate(Solver solver, double seconds) {
        if (!(seconds >= 1 && seconds <= 3600)) {
            throw new InvalidInputException("--seconds must lie between 1 and 3600, not " + seconds);
        }
        return new Calibration(solver, seconds).run();
    }

    /**
     * {@return the profile in this file or in this benchmark's, which may be of any machine}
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

    /** {@return the largest spread of its rates} */
    public double spread() {
        return rates.stream().mapToDouble(Rates::spread).max().orElseThrow();
    }

    /** {@return whether its timings were unsteady, or other programs were running} */
    public boolean isNoisy() {
        return spread() > NOISY_SPREAD || otherLoad > BUSY;
    }

    /** {@return the main figures of each backend, on one thread and on the most} */
    public List<Figure> figures() {
        int most = rates.stream().mapToInt(Rates::threads).max().orElseThrow();
        List<Figure> figures = new ArrayList<>();
        for (Rates each : rates) {
            Speed speed = each.speed;
            String setting = ", " + each.backend() + (each.threads() == most ? ", all cores" : ", one thread");
            if (each.threads() == 1 || each.threads() == most) {
                figures.add(new Figure("product" + setting, Figure.Unit.FLOPS, 2 * speed.peak(), speed.spread()));
                figures.add(
                        new Figure("memory" + setting, Figure.Unit.BYTES_A_SECOND, speed.bandwidth(), speed.spread()));
                figures.add(new Figure(
                        "16 phases" + setting, Figure.Unit.SECONDS, speed.seconds(Kernel.SOLVE, 16), speed.spread()));
            }
        }
        return figures;
    }

    CostModel costs() {
        return new CostModel(rates.stream().map(each -> each.speed).toList(), true);
    }

    Profile on(Machine other) {
        return new Profile(other, date, otherLoad, rates);
    }
}
