package qbd.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import qbd.Method;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.Qbd;
import qbd.engine.batch.Regrouping;
import qbd.engine.distribution.Guarded;
import qbd.engine.graded.GradedSolver;
import qbd.engine.levels.Balance;
import qbd.engine.methods.Acceptance;
import qbd.engine.methods.MethodRule;
import qbd.engine.thin.ThinModel;
import qbd.internal.Distribution;
import qbd.internal.Engines;
import qbd.internal.Findings;
import qbd.internal.Survey;
import qbd.internal.Text;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Workspace;

/** The routes that never form a dense block, and when the default takes them. */
record StructuredRoutes(Workspace work, Runner later, Findings findings) {
    /** A whole solve on dense blocks, in seconds for each n³, on the scale of {@link GradedSolver}'s costs. */
    private static final double DENSE_SECONDS = 2e-9;

    /** Dense blocks give every state its own digits, so another route must be this many times quicker. */
    private static final double WORTH = 2;

    /** Up to this size, a solve on dense blocks is worth the wait to gain digits. */
    private static final int PATIENT_PHASES = 2_500;

    /** The rates of a core are rounded, by about so many units. */
    private static final double CORE_ROUNDING = 4;

    /** The method that was asked for, or the quicker one if the default gains by either. */
    Optional<Distribution> solve(Qbd model) {
        Method asked = work.options().method();
        if (asked == Method.GRADED_LEVELS) {
            return Optional.of(graded(model, Double.MAX_VALUE));
        }
        if (asked == Method.LOW_RANK_CORE) {
            return Optional.of(thin(
                    model,
                    ThinModel.of(model, 2 * Engines.blockSize(model, asked))
                            .orElseThrow(() -> new NotSolvedException(
                                    "the low-rank core does not suit this model: too few of its levels repeat"))));
        }
        if (asked != Method.AUTO || !work.options().shift() || !MethodRule.mayHaveStructure(model)) {
            return Optional.empty();
        }
        String usual = findings.reason;
        Method dense = findings.method;
        List<String> why = new ArrayList<>();
        for (Method method : List.of(Method.LOW_RANK_CORE, Method.GRADED_LEVELS)) {
            try {
                Optional<Distribution> pi = byDefault(model, method);
                if (pi.isPresent()) {
                    Acceptance.require(findings, work.options());
                    return pi;
                }
            } catch (NotSolvedException | NoStationaryDistributionException e) {
                if (e instanceof NoStationaryDistributionException && !fitsDense(model)) {
                    throw e;
                }
                why.add(String.valueOf(e.getMessage()));
                findings.forgetResult();
            }
        }
        if (!why.isEmpty() && !fitsDense(model)) {
            throw new NotSolvedException(String.join("; ", why) + "; and dense blocks of " + model.phases()
                    + " phases need " + Text.bytes(denseBytes(model)) + " of memory");
        }
        findings.method = dense;
        findings.reason = usual + (why.isEmpty() ? "" : "; " + why.getLast());
        return Optional.empty();
    }

    /** The route that {@link #solve} is likely to take. */
    Optional<Survey.Structured> survey(Qbd model) {
        Method asked = work.options().method();
        boolean named = MethodRule.isForStructure(asked);
        if (!named && !MethodRule.mayHaveStructure(model)) {
            return Optional.empty();
        }
        Optional<ThinModel> thin = asked == Method.GRADED_LEVELS
                ? Optional.empty()
                : ThinModel.of(model, named ? 2 * Engines.blockSize(model, asked) : MethodRule.mostChannels(model));
        if (thin.isPresent()) {
            ThinModel.Cost cost = thin.get().visit(work, later, true);
            return Optional.of(new Survey.Structured(
                    Method.LOW_RANK_CORE,
                    Double.NaN,
                    thin.get().size(),
                    cost.unknowns(),
                    cost.multiplyAdds(),
                    thin.get().size(),
                    cost.bytes()));
        }
        try {
            int period = GradedSolver.period(model);
            return Optional.of(model)
                    .filter(_ -> named || MethodRule.hasFewLinks(model))
                    .map(_ -> GradedSolver.survey(
                            work,
                            period == 1 ? model : Regrouping.by(model, period).asQbd(),
                            named ? Double.MAX_VALUE : mostSeconds(model)));
        } catch (NotSolvedException | NoStationaryDistributionException e) {
            if (named || !fitsDense(model)) {
                throw e;
            }
            return Optional.empty();
        }
    }

    private Optional<Distribution> byDefault(Qbd model, Method method) {
        findings.method = method;
        if (method == Method.LOW_RANK_CORE) {
            findings.reason = "the default for thin blocks up and down";
            return ThinModel.of(model, MethodRule.mostChannels(model)).map(thin -> thin(model, thin));
        }
        findings.reason = "the default for large sparse blocks";
        return MethodRule.hasFewLinks(model) ? Optional.of(graded(model, mostSeconds(model))) : Optional.empty();
    }

    private double mostSeconds(Qbd model) {
        return fitsDense(model) ? DENSE_SECONDS * Math.pow(model.phases(), 3) / WORTH : Double.MAX_VALUE;
    }

    private static double denseBytes(Qbd model) {
        return 8.0 * 12 * model.phases() * model.phases();
    }

    private boolean fitsDense(Qbd model) {
        try {
            work.require(denseBytes(model) / 8, "");
            return true;
        } catch (NotSolvedException _) {
            return false;
        }
    }

    private Distribution graded(Qbd model, double mostSeconds) {
        int period = GradedSolver.period(model);
        if (period == 1) {
            return new GradedSolver(work, later, findings).solve(model, mostSeconds, onDenseBlocks(later, model));
        }
        Regrouping groups = Regrouping.by(model, period);
        findings.reason += "; on groups of " + period + " levels, as the phases are periodic";
        Qbd grouped = groups.asQbd();
        return Guarded.map(
                new GradedSolver(work, later, findings).solve(grouped, mostSeconds, onDenseBlocks(later, grouped)),
                groups::ungroup);
    }

    private Distribution thin(Qbd model, ThinModel thin) {
        thin.visit(work, later, false);
        findings.lap("channels");
        Method method = findings.method;
        String reason = findings.reason;
        Distribution core = work.using(
                work.options().withMethod(Method.AUTO),
                () -> new StationarySolver(work, asDefault(later), findings).onDenseBlocks(thin.core()));
        findings.method = method;
        findings.reason = reason + "; a core of " + thin.size() + " phases";
        findings.error += CORE_ROUNDING * findings.inputSensitivity;
        if (work.options().method() == Method.AUTO && findings.error > 2e-12 && model.phases() <= PATIENT_PHASES) {
            throw new NotSolvedException("the low-rank core would lose digits this near load 1");
        }
        Distribution pi = Guarded.map(core, thin::expand);
        long last = model.lastLevel().orElse(Long.MAX_VALUE);
        findings.residual = Math.max(
                findings.residual,
                Balance.ofQbd(pi, model::level, last).residual(0, model.boundaryLevels() + 1L, false));
        findings.lap("check");
        return pi;
    }

    /** For a figure that is too rare for graded levels. Static, so that a result does not keep its workspace alive. */
    private static Supplier<Distribution> onDenseBlocks(Runner later, Qbd model) {
        return () -> {
            if (model.phases() > 2 * PATIENT_PHASES) {
                throw new NotSolvedException(
                        "this figure is too rare for graded levels to give its digits, and dense blocks of "
                                + model.phases() + " phases would take long; name the method "
                                + (model.lastLevel().isPresent() ? Method.FOLDING : Method.CYCLIC_REDUCTION)
                                + " to try them");
            }
            return asDefault(later).run(work -> {
                Findings findings = new Findings();
                Distribution pi = new StationarySolver(work, asDefault(later), findings).onDenseBlocks(model);
                Acceptance.require(findings, work.options());
                return pi;
            });
        };
    }

    private static Runner asDefault(Runner later) {
        return new Runner() {
            @Override
            public <T> T run(Function<Workspace, T> job) {
                return later.run(work -> work.using(work.options().withMethod(Method.AUTO), () -> job.apply(work)));
            }
        };
    }
}
