package qbd.analysis.checking;

import java.util.Arrays;
import java.util.BitSet;
import qbd.internal.Interruption;
import qbd.modeling.properties.Formula;

/**
 * Which states can have a path succeed, and which can have it fail. That tells whether a probability is above 0 or below 1 from the transitions
 * alone, however near it lies.
 */
record Outcomes(BitSet maySucceed, BitSet mayFail) {
    /** Whether a threshold asks no more than that. */
    static boolean decide(Formula.Query query) {
        return query.threshold()
                        .filter(each -> each.value() == 0 || each.value() == 1)
                        .isPresent()
                && switch (query.asked()) {
                    case Formula.Next _, Formula.Until _, Formula.Complement _ -> true;
                    case Formula.LongRun mean -> mean.value().isCondition();
                    default -> false;
                };
    }

    /** Whether a probability that may be above 0, and may be below 1, meets such a threshold. */
    static boolean meets(Formula.Threshold threshold, boolean aboveZero, boolean belowOne) {
        boolean apart = threshold.value() == 0 ? aboveZero : belowOne;
        return threshold.holds(apart ? 0.5 : threshold.value());
    }

    boolean meets(Formula.Threshold threshold, int state) {
        return meets(threshold, maySucceed.get(state), mayFail.get(state));
    }

    Outcomes swapped() {
        return new Outcomes(mayFail, maySucceed);
    }

    static Outcomes ofNext(Graph graph, Paths paths, BitSet goal) {
        double[] to = paths.next(goal).values();
        double[] away = paths.next(graph.without(goal)).values();
        return new Outcomes(graph.where(state -> to[state] > 0), graph.where(state -> away[state] > 0));
    }

    static Outcomes ofLongRun(Graph graph, BitSet condition) {
        BitSet recurrent = new BitSet();
        graph.closedClasses().forEach(members -> Arrays.stream(members).forEach(recurrent::set));
        BitSet all = graph.all();
        return new Outcomes(
                graph.reaching(graph.where(state -> recurrent.get(state) && condition.get(state)), all),
                graph.reaching(graph.where(state -> recurrent.get(state) && !condition.get(state)), all));
    }

    /**
     * The outcomes of {@link Formula.Until}.
     *
     * @param cut the states whose transitions are not known
     * @param hopeful whether anything may follow those, or else nothing is counted on
     */
    static Outcomes ofUntil(Graph graph, Formula.Until until, BitSet hold, BitSet goal, BitSet cut, boolean hopeful) {
        Search search = new Search(graph, cut, hopeful);
        BitSet going = graph.where(state -> hold.get(state) && !goal.get(state));
        BitSet lost = graph.where(state -> !hold.get(state) && !goal.get(state));
        double length = until.to() - until.from();
        // A weak until fails just if the strong one that leads to a lost state succeeds.
        Outcomes later =
                until.weak() ? search.strong(going, lost, length).swapped() : search.strong(going, goal, length);
        return until.from() == 0 ? later : search.before(until.weak() ? graph.all() : hold, later, until.from());
    }

    private record Search(Graph graph, BitSet cut, boolean hopeful) {
        private static BitSet either(BitSet some, BitSet others) {
            BitSet both = (BitSet) some.clone();
            both.or(others);
            return both;
        }

        private BitSet reaching(BitSet goals, BitSet through, boolean orCut) {
            return graph.reaching(
                    graph.where(state -> goals.get(state) || (orCut && cut.get(state) && through.get(state))), through);
        }

        Outcomes strong(BitSet going, BitSet goal, double length) {
            if (length == Double.POSITIVE_INFINITY) {
                BitSet hopeless = graph.without(reaching(goal, going, true));
                return new Outcomes(reaching(goal, going, hopeful), reaching(hopeless, going, hopeful));
            }
            if (!graph.chain.isDiscrete()) {
                return new Outcomes(length == 0 ? goal : reaching(goal, going, hopeful), graph.without(goal));
            }
            return new Outcomes(
                    steps(goal, goal, going, length),
                    steps(graph.without(goal), graph.without(either(going, goal)), going, length));
        }

        /** The outcomes so much earlier, where a path fails unless it stays in these states until then. */
        Outcomes before(BitSet hold, Outcomes later, double time) {
            BitSet outside = graph.without(hold);
            if (graph.chain.isDiscrete()) {
                return new Outcomes(
                        steps(later.maySucceed, new BitSet(), hold, time), steps(later.mayFail, outside, hold, time));
            }
            BitSet good = graph.where(state -> later.maySucceed.get(state) && hold.get(state));
            return new Outcomes(reaching(good, hold, hopeful), reaching(either(later.mayFail, outside), hold, hopeful));
        }

        /** The states that can be in the last ones after so many steps through these, or meet a sure one before. */
        private BitSet steps(BitSet last, BitSet sure, BitSet through, double count) {
            BitSet now = last;
            for (long step = 0; step < count; step++) {
                Interruption.check();
                BitSet after = now;
                now = graph.where(state -> sure.get(state)
                        || (through.get(state) && (cut.get(state) ? hopeful : graph.mayStepInto(state, after))));
                if (now.equals(after)) {
                    break;
                }
            }
            return now;
        }
    }
}
