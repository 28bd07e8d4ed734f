package qbd.internal;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import qbd.Backend;
import qbd.ClassQueue;
import qbd.Matrices;
import qbd.Matrix;
import qbd.Method;
import qbd.Model;
import qbd.Options;
import qbd.Passage;
import qbd.Qbd;
import qbd.Reward;
import qbd.Stationary;
import qbd.spi.Provider;

/** The algorithms on one backend, with the options of one solve. Arguments were validated above it. Not for several threads. */
public interface Engine {
    /** Found by {@link Engines}. */
    interface Factory {
        Engine on(Provider provider, CostModel costs);
    }

    Provider provider();

    Options options();

    /** What it has taken since it was made. */
    Usage usage();

    /** A new one on the same backend. */
    Engine with(Options options);

    /** A new one that chooses as it would on a machine with this speed. */
    Engine with(Speed speed);

    /** An outside provider works in the memory of the Java backend, and counts as that. */
    default Backend backend() {
        return backendOf(provider());
    }

    static Backend backendOf(Provider provider) {
        return provider.name().equals(Backend.NATIVE.toString()) ? Backend.NATIVE : Backend.JAVA;
    }

    /** Loads and links what its first solve would have to wait for. */
    void prepare();

    Solved<Distribution> stationary(Model model);

    /** A model with jumps is infinite, has no boundary, and has these matrices. */
    Solved<Map<Matrices.Kind, Matrix>> matrices(Model model, Set<Matrices.Kind> which);

    /**
     * A chain of GI/M/1 type whose R is known.
     *
     * @param toFirst the blocks into level 0 from levels 0, 1 and so on, one under the other
     * @param toSecond those into level 1, if level 0 is not like the others
     * @param signed whether the blocks may have entries of any sign
     */
    Solved<Distribution> withRate(Matrix toFirst, Optional<Matrix> toSecond, Matrix r, boolean signed);

    Solved<double[]> passage(Model model, long from, long to);

    /**
     * The mean level once the rule has stopped the method, or it has converged. Only the rule checks it. Empty if the
     * method has no steps after which there is a mean.
     */
    Optional<Solved<Double>> meanBy(BiasRule rule, Model model);

    /** How the change of the stationary distribution moves the mean of each reward. */
    List<Gradient> gradients(Model model, Stationary pi, List<Reward> rewards, Perturbation derivatives);

    /** One for each phase from which the passage starts. A stationary distribution tells where the chain lingers. */
    List<Gradient> gradients(
            Model model, long from, long to, Passage passage, Optional<Stationary> pi, Perturbation derivatives);

    Survey survey(Model model);

    /** Those that apply. */
    List<Method> methods(Survey model);

    /** The one that the default tries first. */
    Method chosen(Survey model);

    Cost cost(Method method, Survey model);

    /** The time of one call of a kernel on blocks of this size, from calls that last at least so many seconds. */
    double time(Kernel kernel, int size, double seconds);

    /** The first so many states of the generator rise, and the others fall. */
    Solved<Flowing.Fundamental> fluidMatrices(Matrix generator, double[] exits, int rising);

    Solved<Flowing.Fluid> fluid(Matrix generator, Matrix atZero, double[] in, double[] out);

    /** The classes are in order of priority, and D0 has no diagonal. */
    Solved<List<Flowing.Served>> classes(Matrix d0, List<Flowing.Customers> classes, ClassQueue.Order order);

    /** G, R and U of blocks that balance like rates, but may have entries of any sign. */
    Solved<Map<Matrices.Kind, Matrix>> signedMatrices(Matrix down, Matrix local, Matrix up);

    /** The probability of each phase with at most this level. */
    double[] fluidUpTo(Flowing.Density density, double level);

    /** Of a queue whose levels repeat from level 1 on. The service's D0 is needed for the forms that use the age. */
    Representation representation(Qbd model, Stationary pi, Representation.Kind kind, Optional<Matrix> serviceD0);

    /**
     * The reward that each state accumulates at these rates until the chain leaks away, which it must do from every state.
     * Forward, they are the flows in from outside, and it gives the time spent in each state.
     */
    Subchain.Numbers accumulated(Subchain chain, Subchain.Numbers rates, boolean forward);

    /** Of states that all lead to each other. Unless it is asked for componentwise accuracy, it may bound only the sum of the errors. */
    Subchain.Evolved longRun(Subchain chain, boolean componentwise);

    /**
     * The start is not negative. In discrete time the transitions are probabilities, and the time is a whole number. An
     * implicit step that went well on the way to the start spares the short ones before it; 0 stands for none.
     */
    Subchain.Evolved evolve(
            Subchain chain, double[] start, Subchain.Flow flow, double time, boolean discrete, double implicitStep);
}
