package qbd.internal;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import qbd.Backend;
import qbd.BatchQbd;
import qbd.ClassQueue;
import qbd.Matrices;
import qbd.Matrix;
import qbd.Model;
import qbd.Options;
import qbd.Passage;
import qbd.Qbd;
import qbd.Reward;
import qbd.Stationary;
import qbd.spi.Provider;

/** The algorithms on one backend. Arguments were validated above it. */
public interface Engine {
    /** Found by {@link java.util.ServiceLoader}. */
    interface Factory {
        Engine on(Provider provider);
    }

    Provider provider();

    /** An outside provider works in the memory of the Java backend, and counts as that. */
    default Backend backend() {
        return provider().name().equals(Backend.NATIVE.toString()) ? Backend.NATIVE : Backend.JAVA;
    }

    default String description() {
        return provider().description();
    }

    /** Loads and links what its first solve would have to wait for. */
    void prepare();

    Distribution stationary(Model model, Options options, Findings findings);

    Map<Matrices.Kind, Matrix> matrices(Qbd model, Set<Matrices.Kind> which, Options options, Findings findings);

    /** The model is infinite, has no boundary, and has these matrices. */
    Map<Matrices.Kind, Matrix> matrices(BatchQbd model, Set<Matrices.Kind> which, Options options, Findings findings);

    /**
     * A chain of GI/M/1 type whose R is known.
     *
     * @param toFirst the blocks into level 0 from levels 0, 1 and so on, one under the other
     * @param toSecond those into level 1, if level 0 is not like the others
     */
    Distribution withRate(Matrix toFirst, Optional<Matrix> toSecond, Matrix r, Options options, Findings findings);

    double[] passage(Model model, long from, long to, Options options, Findings findings);

    /**
     * The mean level once the rule has stopped the method, or it has converged. Only the rule checks it. Empty if the
     * method has no steps after which there is a mean.
     */
    OptionalDouble meanBy(BiasRule rule, Model model, Options options, Findings findings);

    /** How the change of the stationary distribution moves the mean of each reward. */
    List<Gradient> gradients(Model model, Stationary pi, List<Reward> rewards, Perturbation slopes, Options options);

    /** One for each phase from which the passage starts. A stationary distribution tells where the chain lingers. */
    List<Gradient> gradients(
            Model model,
            long from,
            long to,
            Passage passage,
            Optional<Stationary> pi,
            Perturbation slopes,
            Options options);

    Survey survey(Model model, Options options);

    /** The time of one call of each kernel on blocks of this size, from calls that last at least so many seconds. */
    Map<Kernel, Double> time(Set<Kernel> kernels, int size, double seconds, Options options);

    /** The first so many states of the generator rise, and the others fall. */
    Flowing.Fundamental fluidMatrices(Matrix generator, double[] exits, int rising, Options options, Findings findings);

    Flowing.Fluid fluid(Matrix generator, Matrix atZero, double[] in, double[] out, Options options, Findings findings);

    /** The classes are in order of priority, and the moves have no diagonal. */
    List<Flowing.Served> classes(
            Matrix hidden, List<Flowing.Customers> classes, ClassQueue.Order order, Options options, Findings findings);

    /** G, R and U of blocks that balance like rates, but may have entries of any sign. */
    Map<Matrices.Kind, Matrix> signedMatrices(Matrix down, Matrix local, Matrix up, Options options, Findings findings);

    /** The probability of each phase with at most this level. */
    double[] fluidUpTo(Flowing.Density density, double level, Options options);

    /**
     * What each state earns at these rates until the chain leaks away, which it must do from every state. Forward, they are
     * the flows in from outside, and it gives the time spent in each state.
     */
    Subchain.Numbers earned(Subchain chain, Subchain.Numbers rates, boolean forward, Options options);

    /** Of states that all lead to each other. If it is to be patient, rare states get their own digits where factors fit. */
    Subchain.Evolved longRun(Subchain chain, boolean patient, Options options);

    /** The start is not negative. In discrete time the moves are probabilities, and the time is a whole number. An implicit step that
     * went well on the way to the start spares the short ones before it; 0 stands for none. */
    Subchain.Evolved evolve(
            Subchain chain,
            double[] start,
            Subchain.Flow flow,
            double time,
            boolean discrete,
            double implicitStep,
            Options options);
}
