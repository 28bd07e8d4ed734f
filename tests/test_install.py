"""Each thing in dist/, installed outside the checkout, and used without a JDK or Maven in reach."""

import json
import os
import runpy
import shlex
import shutil
import subprocess
import sys
import tempfile
import unittest
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DIST = ROOT / "dist"
# M/M/1 at load 1/2.
IMPORTED = """
import qbd, qbd.butools
found = qbd.solve(down=2, local=0, up=1, backend="native")
print(qbd.__file__, found.report.backend, round(found.mean_level, 12), qbd.butools.QBDSolve(2, -3, 1, -1)[0].item())
"""
THROUGH_CTYPES = """
import ctypes, sys
down, local, up, r = (ctypes.pointer(ctypes.c_double(x)) for x in (2, -3, 1, 0))
print(ctypes.CDLL(sys.argv[1]).qbd_matrices(1, down, local, up, None, r, None, None), round(r[0], 12))
"""
COMPLETING = """
. "$0"; COMP_WORDS=(qbd sweep --va); COMP_CWORD=2; COMP_LINE="qbd sweep --va"
_complete_qbd; echo "${COMPREPLY[@]}"
"""


def only(pattern):
    (file,) = DIST.glob(pattern)
    return file


class Elsewhere(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="qbd elsewhere "))).resolve()
        tools = self.folder / "tools"
        tools.mkdir()
        for tool in ("bash", "readlink"):
            (tools / tool).symlink_to(shutil.which(tool))
        self.bare = {"PATH": str(tools), "HOME": str(self.folder), "XDG_CACHE_HOME": str(self.folder / "cache"),
                     "QBD_PROFILE": "none", "LANG": "C.UTF-8"}

    def run_(self, *command, env=None, quiet=False):
        run = subprocess.run(command, cwd=self.folder, env=env, capture_output=True, text=True)
        self.assertEqual(run.returncode, 0, run.stdout + run.stderr)
        if quiet:
            self.assertEqual(run.stderr, "")
        return run.stdout


class InstallTest(Elsewhere):
    def test_the_archive(self):
        self.run_("tar", "-xzf", only("qbd-[0-9]*.tar.gz"))
        (home,) = self.folder.glob("qbd-*")
        link = self.folder / "tools" / "qbd"
        link.symlink_to(home / "bin" / "qbd")
        model = home / "examples" / "breakdown.qbd"
        notice = (home / "licences" / "NOTICE.txt").read_text()
        for jar in (home / "lib").glob("*.jar"):
            self.assertTrue(jar.name.startswith("qbd-") or jar.name in notice, jar)
        self.assertIn("LESSER GENERAL PUBLIC", (home / "licences" / "LGPL-2.1-or-later.txt").read_text())

        def qbd(*arguments, **more):
            return self.run_(link, *arguments, env=self.bare | more, quiet=True)

        # With that flag the JVM refuses to start unless the start-up cache is valid here.
        found = json.loads(qbd("solve", model, "--backend", "native", "--format", "json",
                               QBD_JAVA_OPTS="-XX:AOTMode=on"))
        self.assertEqual(found["backend"], "native")
        self.assertAlmostEqual(found["load"], 0.9, 13)
        self.assertTrue(any((self.folder / "cache").rglob("libopenblas*")))
        # Each of these needs a module of the runtime that the others do not.
        qbd("sweep", model, "--vary", "sigma=1,2", "--format", "csv", "--plot", "chart.png")
        qbd("export", model, "--as", "mat", "--output", "blocks")
        self.assertIn("Mean level      50.40582", qbd("solve", "blocks/model.json"))
        qbd("calibrate", "--seconds", "1", "--output", "profile.json")
        with subprocess.Popen([link, "serve", "--no-browser"], env=self.bare, stdout=subprocess.PIPE) as page:
            self.addCleanup(page.kill)
            said = page.stdout.readline()
            page.terminate()
        self.assertIn(b"http://127.0.0.1", said)
        completed = self.run_("bash", "-c", COMPLETING, home / "completion" / "qbd.bash")
        self.assertEqual(completed.strip(), "--vary")
        self.assertEqual(self.octave(f"addpath('{home}/octave'); disp(QBD_CR(1, -3, 2))"), "0.5000")
        self.call_from_c_and_through_ctypes(home)

    def call_from_c_and_through_ctypes(self, home):
        flags = self.run_("pkg-config", "--cflags", "--libs", "qbd",
                          env=os.environ | {"PKG_CONFIG_PATH": str(home / "lib" / "pkgconfig")})
        for name in ("calls", "guest"):
            self.run_("cc", "-Wall", "-Werror", "-pthread", ROOT / f"clients/c/tests/{name}.c", *shlex.split(flags),
                      "-lm", "-o", name)
            self.assertEqual(self.run_(self.folder / name, env=self.bare), "passed\n")
        manual = (home / "docs/reference/c.md").read_text()
        *programs, glue = (part.split("```")[0] for part in manual.split("```c\n")[1:])
        for program, printed in zip(programs, ("0.5\n", "6.22222\n"), strict=True):
            (self.folder / "example.c").write_text(program)
            self.run_("cc", "example.c", *shlex.split(flags))
            self.assertEqual(self.run_(self.folder / "a.out", env=self.bare), printed)
        (self.folder / "glue.c").write_text(glue)
        (self.folder / "example.R").write_text(manual.split("```r\n")[1].split("```")[0])
        self.run_("cc", "-shared", "-fPIC", "glue.c", "-o", "glue.so", *shlex.split(flags))
        self.assertEqual(self.run_("Rscript", "example.R"), "[1] 0.8 0.8\n")
        (library,) = (home / "lib").glob("libqbd.*")
        self.assertEqual(self.run_(sys.executable, "-c", THROUGH_CTYPES, library, env=self.bare), "0 0.5\n")

    def octave(self, script, **more):
        return self.run_(shutil.which("octave-cli"), "-q", "--norc", "--eval", script, env=self.bare | more).strip()

    def test_the_package_for_octave(self):
        # Octave's pkg cannot install below a folder with a space in its name.
        with tempfile.TemporaryDirectory() as packages:
            where = f"pkg prefix {packages} {packages}; pkg local_list {packages}/list;"
            self.octave(f"{where} pkg('install', '-local', '{only('qbd-octave-*')}')", PATH=os.environ["PATH"])
            self.assertEqual(self.octave(f"{where} pkg load qbd; disp(QBD_CR(1, -3, 2))"), "0.5000")

    def test_a_wheel_for_macos_names_one_processor(self):
        build = runpy.run_path(ROOT / "clients" / "python" / "backend" / "qbd_build.py")
        self.assertEqual(build["platform_tag"]("macosx-10.9-universal2", "arm64"), "macosx_11_0_arm64")

    def pip_installs(self, source):
        # The environment sees the system's numpy and pip, so that nothing has to be downloaded.
        self.run_(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "environment")
        tools = self.folder / "environment" / "bin"
        self.run_(tools / "python", "-m", "pip", "install", "--no-index", "--no-cache-dir", source)
        file, *found = self.run_(tools / "python", "-c", IMPORTED, env=self.bare, quiet=True).rsplit(maxsplit=3)
        self.assertEqual(found, ["native", "1.0", "0.5"])
        self.assertTrue(Path(file).is_relative_to(self.folder))
        self.assertTrue(Path(file).with_name("py.typed").exists())
        printed = self.run_(tools / "qbd", *"solve M/M/1 --arrival 1 --service 2".split(), env=self.bare, quiet=True)
        self.assertIn("Mean level      1\n", printed)

    def test_the_wheel(self):
        self.pip_installs(only("*.whl"))

    def test_a_git_url(self):
        # A repository of the files as they are now, committed or not.
        source = self.folder / "source"
        made = shutil.ignore_patterns(".git", ".build", "target", "dist", "node_modules", "__pycache__")
        shutil.copytree(ROOT, source, ignore=made)
        git = ("git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@localhost",
               "-c", "commit.gpgsign=false")
        for step in (("init",), ("add", "."), ("commit", "--message", "All")):
            self.run_(*git, *step)
        self.pip_installs("git+" + source.as_uri())


class MavenArtifactsTest(Elsewhere):
    def test_a_project_on_the_maven_artifacts(self):
        for module in ("engine-api", "linalg", "engine-java", "engine-native", "modeling", "hardware-profiles",
                       "analysis"):
            for kind, entry in (("sources", "module-info.java"), ("javadoc", "index.html")):
                with zipfile.ZipFile(only(f"maven/qbd/qbd-{module}/*/*-{kind}.jar")) as jar:
                    self.assertIn(entry, jar.namelist())
        # The user's own repository gives the other libraries, and gets nothing of qbd.
        repository = shutil.copytree(DIST / "maven", self.folder / "repository")
        for group in (Path.home() / ".m2" / "repository").glob("*"):
            if group.name != "qbd":
                (repository / group.name).symlink_to(group)
        shutil.copytree(ROOT / "tests" / "outside", self.folder, dirs_exist_ok=True)
        self.run_("mvn", "--batch-mode", f"-Dmaven.repo.local={repository}", "compile", "dependency:copy-dependencies")
        jars = list((self.folder / "target" / "dependency").glob("*.jar")) + [self.folder / "target" / "classes"]
        binaries = [jar for jar in jars if jar.name.startswith("openblas")]

        def path(entries):
            return os.pathsep.join(map(str, entries))

        # The last is Pollaczek and Khinchine's mean for M/E100/1.
        said = ["native", "25.0", "loops", "2.416"]
        java = Path(os.environ["JAVA_HOME"]) / "bin" / "java"
        self.assertEqual(self.run_(java, "-cp", path(jars), "outside.Main").split(), ["null", *said])
        self.assertEqual(self.run_(java, "-cp", path(binaries), "--module-path", path(set(jars) - set(binaries)),
                                   "--module", "outside/outside.Main").split(), ["outside", *said])


if __name__ == "__main__":
    unittest.main()
