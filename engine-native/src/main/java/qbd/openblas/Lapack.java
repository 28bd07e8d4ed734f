package qbd.openblas;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import qbd.internal.Indexed;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Pencil;

/** Schur forms by OpenBLAS's LAPACK. The calls are long, so their handles need not be fast. */
final class Lapack {
    private static final MethodHandle GEES = Blas.function("LAPACKE_dgees_work", "iccsisissssisis");
    private static final MethodHandle GGES = Blas.function("LAPACKE_dgges3_work", "icccsisisisssssisisis");
    private static final MethodHandle TGSEN = Blas.function("LAPACKE_dtgsen_work", "iiiisisisissssisisssssisi");
    private static final MemorySegment NONE = MemorySegment.NULL;
    private static final byte YES = 'V';
    private static final byte NO = 'N';

    private Lapack() {}

    static boolean schur(Dense a, Dense q) {
        int n = a.rows();
        return withWork((arena, work, size) -> call(
                GEES,
                Blas.COLUMN_MAJOR,
                YES,
                NO,
                NONE,
                n,
                a.memory(),
                a.stride(),
                room(arena, 1),
                room(arena, n),
                room(arena, n),
                q.memory(),
                q.stride(),
                work,
                size,
                room(arena, n)));
    }

    static boolean qz(Pencil p) {
        int n = p.a().rows();
        return withWork((arena, work, size) -> call(
                GGES,
                Blas.COLUMN_MAJOR,
                NO,
                YES,
                NO,
                NONE,
                n,
                p.a().memory(),
                p.a().stride(),
                p.b().memory(),
                p.b().stride(),
                room(arena, 1),
                values(p, 0),
                values(p, 1),
                values(p, 2),
                room(arena, 1),
                1,
                p.z().memory(),
                p.z().stride(),
                work,
                size,
                room(arena, n)));
    }

    static int reorder(Pencil p, boolean[] first) {
        int n = first.length;
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment select = arena.allocateFrom(ValueLayout.JAVA_INT, Indexed.ints(n, i -> first[i] ? 1 : 0));
            MemorySegment moved = room(arena, 1);
            int size = 4 * n + 16;
            boolean done = call(
                    TGSEN,
                    Blas.COLUMN_MAJOR,
                    0,
                    0,
                    1,
                    select,
                    n,
                    p.a().memory(),
                    p.a().stride(),
                    p.b().memory(),
                    p.b().stride(),
                    values(p, 0),
                    values(p, 1),
                    values(p, 2),
                    room(arena, 1),
                    1,
                    p.z().memory(),
                    p.z().stride(),
                    moved,
                    room(arena, 1),
                    room(arena, 1),
                    room(arena, 2),
                    room(arena, size),
                    size,
                    room(arena, 1),
                    1);
            return done ? moved.get(ValueLayout.JAVA_INT, 0) : -1;
        }
    }

    private static MemorySegment values(Pencil p, int column) {
        return p.values().columnRange(column, 1).memory();
    }

    private static MemorySegment room(Arena arena, int entries) {
        return arena.allocate(ValueLayout.JAVA_DOUBLE, entries);
    }

    /** Asks the routine how much work space it wants, and then runs it. */
    private static boolean withWork(Routine routine) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment query = room(arena, 1);
            if (!routine.run(arena, query, -1)) {
                return false;
            }
            int size = (int) query.get(ValueLayout.JAVA_DOUBLE, 0);
            return routine.run(arena, room(arena, size), size);
        }
    }

    private static boolean call(MethodHandle routine, Object... arguments) {
        try {
            return (int) routine.invokeWithArguments(arguments) == 0;
        } catch (Throwable e) {
            throw Blas.failed(e);
        }
    }

    private interface Routine {
        boolean run(Arena arena, MemorySegment work, int size);
    }
}
