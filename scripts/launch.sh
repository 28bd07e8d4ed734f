# shellcheck shell=bash
# Starts the JVM, for the launcher of a checkout and for that of an archive.

jvm_flags=("@${BASH_SOURCE[0]%/*}/jvm.options")
[[ $OSTYPE != linux* ]] || jvm_flags+=(-XX:+UseTransparentHugePages)
# In the order in which the JVM reads them, so that the last of a kind counts.
user_flags="${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-} ${QBD_JAVA_OPTS:-} ${_JAVA_OPTIONS:-}"
# The JVM refuses two collectors, so one that the user names wins.
[[ ! $user_flags =~ \+Use(G1|Parallel|Z|Shenandoah)GC ]] || jvm_flags+=(-XX:-UseSerialGC)

# Sets megabytes to the size in the last of the user's flags that starts so, or fails if there is none.
flag_size() {
  [[ $user_flags =~ .*($1)([0-9]+)([kKmMgGtT]?) ]] || return 1
  megabytes=$((10#${BASH_REMATCH[2]}))
  case ${BASH_REMATCH[3]} in
    '') megabytes=$((megabytes >> 20)) ;;
    [kK]) megabytes=$((megabytes >> 10)) ;;
    [gGtT]) megabytes=$((megabytes << 10)) ;;
  esac
}

# Sets megabytes to about the largest heap. Starting a JVM to ask would be slow.
heap_size() {
  local size line group file
  ! flag_size '-Xmx|-XX:MaxHeapSize=' || return 0
  if ! flag_size -XX:MaxRAM=; then
    megabytes=4096
    [[ ! -r /proc/meminfo ]] || { read -r _ size _ </proc/meminfo && megabytes=$((size >> 10)); }
    # A limit may stand on the process's own control group, or on any above it.
    [[ ! -r /proc/self/cgroup ]] || while read -r line; do
      [[ $line == *:memory:* || $line == 0::* ]] || continue
      group=${line#*:*:}/
      while [[ $group == */* ]]; do
        group=${group%/*}
        for file in "/sys/fs/cgroup$group/memory.max" "/sys/fs/cgroup/memory$group/memory.limit_in_bytes"; do
          [[ -r $file ]] && read -r size <"$file" && [[ $size =~ ^[0-9]+$ ]] && ((size >> 20 < megabytes)) &&
            megabytes=$((size >> 20))
        done
      done
    done </proc/self/cgroup
  fi
  size=50
  [[ ! $user_flags =~ .*MaxRAMPercentage=([0-9]+) ]] || size=$((10#${BASH_REMATCH[1]}))
  megabytes=$((megabytes * size / 100))
}
heap_size
# An uncapped young generation grows to gigabytes on short-lived garbage. In a small heap a fixed one would leave no
# room for the objects of the start-up cache, and the JVM would not start.
((megabytes < 256)) || jvm_flags+=(-Xmn64m)

# Java reads file names in the locale's character set, which is ASCII if none is set or it is not installed.
if [[ $OSTYPE == linux* ]]; then
  locale=${LC_ALL:-${LC_CTYPE:-${LANG:-C}}}
  if [[ $locale =~ ^(C|POSIX)$|[uU][tT][fF]-?8 || $(locale charmap 2>/dev/null) == ANSI* ]]; then
    export LC_ALL=C.UTF-8
  fi
fi

# Sets class_path from a folder with lib. What the start-up cache lacks is sought jar by jar, so our own come first.
find_class_path() {
  printf -v class_path '%s:' "$1"/lib/qbd-*.jar
  class_path+="$1/lib/*"
}

# Takes the folder of Java, and the one with lib and the start-up cache. QBD_JAVA_OPTS holds more flags for the JVM.
launch() {
  local java=$1 home=$2 flags more
  shift 2
  flags=("${jvm_flags[@]}")
  [[ ! -e $home/qbd.aot ]] || ((megabytes < 48)) || flags+=("-XX:AOTCache=$home/qbd.aot")
  if [[ ${1:-} == worker ]]; then
    # Ctrl-C is meant for the client.
    trap '' INT
    # Room for a request's blocks to outlive a collection. Promoted, they would grow the heap at every call.
    # The rest starts small, so that what is promoted after all is soon collected.
    ((megabytes < 512)) || flags+=(-Xms160m -Xmn128m -XX:SurvivorRatio=2)
    # A client makes many calls, so it pays to leave the interpreter early, however long the compiler's queue is.
    flags+=(-XX:+AOTReplayTraining -XX:Tier3InvocationThreshold=20 -XX:Tier3MinInvocationThreshold=10
      -XX:Tier3CompileThreshold=200 -XX:Tier3BackEdgeThreshold=3000 -XX:Tier3LoadFeedback=100
      -XX:Tier0InvokeNotifyFreqLog=3 -XX:Tier0BackedgeNotifyFreqLog=8
      -XX:CompileCommand=quiet '-XX:CompileCommand=CompileThresholdScaling,qbd.linalg.*::*,0.1')
  else
    # In a short run the optimising compiler takes a core from the solve for little gain, so only the kernels get it early.
    flags+=(-XX:Tier4InvocationThreshold=50000 -XX:Tier4MinInvocationThreshold=6000 -XX:Tier4CompileThreshold=150000
      -XX:Tier4BackEdgeThreshold=400000 -XX:CompileCommand=quiet '-XX:CompileCommand=CompileThresholdScaling,*Tile::*,0.02'
      '-XX:CompileCommand=CompileThresholdScaling,qbd.linalg.kernels.Vectors::*,0.1'
      '-XX:CompileCommand=CompileThresholdScaling,*FourAtATime::*,0.02'
      '-XX:CompileCommand=CompileThresholdScaling,qbd.linalg.rows.*::*,0.1'
      '-XX:CompileCommand=CompileThresholdScaling,*Complex*::*,0.1'
      '-XX:CompileCommand=CompileThresholdScaling,*KroneckerSolver::*,0.1')
  fi
  [[ ! -t 2 ]] || flags+=(-Dqbd.terminal=true)
  read -ra more <<<"${QBD_JAVA_OPTS:-}"
  find_class_path "$home"
  exec "$java/bin/java" "${flags[@]}" ${more[@]+"${more[@]}"} -cp "$class_path" qbd.cli.Main "$@"
}

# Makes the start-up cache, from the same two folders and that of the examples. Without it qbd only starts more slowly.
train() {
  find_class_path "$2"
  QBD_PROFILE=none "$1/bin/java" "${jvm_flags[@]}" -Dqbd.training=true "-XX:AOTCacheOutput=$2/qbd.aot" \
    -cp "$class_path" qbd.cli.Training "$3" </dev/null || rm -f "$2/qbd.aot" "$2/qbd.aot.config"
}
