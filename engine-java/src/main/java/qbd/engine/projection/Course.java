package qbd.engine.projection;

import java.util.ArrayList;
import java.util.List;
import qbd.internal.Work;
import qbd.linalg.kernels.Workspace;

/** How the corrections of a search shrink beside what it spends: whether it should go on, and how it will end. */
final class Course {
    /** The rounds without progress after which it stops: far from a solution, and near one. */
    static final int PATIENCE = 12;

    static final int PATIENCE_IF_NEAR = 4;
    static final double NEAR = 1e-6;

    /** The budgets that a steady search may take; the next method would take four. */
    private static final double ON_COURSE = 3.5;

    /** A forecast takes the corrections to shrink at least so much in a round, and to need twice the precision from here on. */
    private static final double SLOWEST = 0.55;

    private static final double LAST_PLAIN = 1e-11;

    private final Workspace work;
    private final Setting setting;
    private final Expense expense;
    private final double goal;
    private final List<Double> misses = new ArrayList<>();
    private final List<Double> shares = new ArrayList<>();
    private double leastMiss = Double.MAX_VALUE;
    private int withoutProgress;

    Course(Workspace work, Setting setting, double goal) {
        this.work = work;
        this.setting = setting;
        this.goal = goal;
        expense = Expense.of(setting.rates(), setting.weights().theta().length);
    }

    int rounds() {
        return misses.size();
    }

    /** Counts a round's small model and corrections, and the memory with that of the kept inverses. */
    void spendRound(Expense.Size size, double inverseBytes) {
        Corrector corrector = setting.corrector();
        Work correcting = corrector.work(
                corrector.isCheap() ? size.corrections() : 0, size.corrections(), (int) expense.phases());
        setting.budget().spend(expense.round(size).and(correcting));
        work.holdBeside(expense.bytes(size) + inverseBytes);
    }

    void spendGrowth(Expense.Size size, double added, double exact, boolean cut) {
        setting.budget().spend(expense.growth(size, added, exact, cut));
    }

    /** It is spent whatever the search does, and so is no part of its budget. */
    void spendRest(Expense.Size last) {
        work.usage().book(expense.around(last).and(setting.corrector().work(2, 0, (int) expense.phases())));
    }

    /** One that settles steadily may pass its budget, as long as it is on course to end before the next method would. */
    boolean goesOn(double miss, boolean twice) {
        misses.add(miss);
        shares.add(setting.budget().shareSpent());
        withoutProgress = miss < leastMiss / 2 ? 0 : withoutProgress + 1;
        leastMiss = withoutProgress == 0 ? miss : leastMiss;
        int back = Math.max(0, misses.size() - 1 - PATIENCE / 2);
        double gained = Math.log(misses.get(back) / miss);
        double toCome = Math.log(Math.max(1, miss / goal)) / gained * (shares.getLast() - shares.get(back));
        return (shares.getLast() < 1 || (gained > 0 && shares.getLast() + toCome < ON_COURSE))
                && withoutProgress < (leastMiss < NEAR && twice ? PATIENCE_IF_NEAR : PATIENCE);
    }

    /** The factor by which the corrections have lately shrunk in a round. */
    double shrinking(int rounds) {
        return Math.min(
                1, Math.pow(misses.getLast() / misses.get(Math.max(0, misses.size() - 1 - rounds)), 1.0 / rounds));
    }

    boolean hasStalled(double noise) {
        return leastMiss < NEAR && withoutProgress >= (leastMiss < 1e3 * noise ? 2 : PATIENCE / 2);
    }

    void startAfresh() {
        withoutProgress = 0;
    }

    /**
     * Counts the rounds that are left without running them, as if the corrections went on shrinking as they have.
     *
     * @param size of the last round that ran, with the directions that a cut would leave
     * @param added the directions of each further round
     * @param most the directions beyond which cuts are likely to hold it
     * @return whether it would settle
     */
    boolean spendForecast(Expense.Size size, double added, double most, boolean doubling, double inverseBytes) {
        double shrinking = Math.min(SLOWEST, shrinking(Math.clamp(misses.size() - 1, 1, PATIENCE_IF_NEAR)));
        double miss = misses.getLast();
        for (boolean twice = doubling; ; twice = twice || miss < LAST_PLAIN) {
            boolean cut = size.directions() + added > most + added / 2;
            double directions = cut ? Math.max(added, most - added) : size.directions() + added;
            double exact = !twice ? 0 : cut || !size.twice() ? directions : added;
            spendGrowth(size, Math.max(added, exact), exact, cut);
            boolean confirming = miss <= goal && (size.twice() || setting.fullBlocks() > 0);
            size = new Expense.Size(directions, size.corrections(), size.squares(), size.waves(), twice);
            spendRound(size, inverseBytes);
            miss *= shrinking;
            boolean goesOn = goesOn(miss, twice);
            if (twice && confirming) {
                spendRest(size);
                return true;
            }
            if (!goesOn) {
                return false;
            }
        }
    }
}
