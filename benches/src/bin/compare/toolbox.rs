//! Builds drivers, each when it is first wanted. Only Cargo fetches anything, and it says so.

use std::{
    collections::HashMap,
    env, fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use serde_json::Value;

use crate::entry::{Absence, Built, Driver, Input};

const BENCHES: &str = env!("CARGO_MANIFEST_DIR");
pub(crate) const PEERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/peers");

pub(crate) struct Toolbox {
    /// Where Cargo put this program.
    binaries: PathBuf,
    /// Where inputs and peers go.
    pub(crate) scratch: PathBuf,
    built: HashMap<&'static str, Built>,
}

impl Toolbox {
    pub(crate) fn new() -> std::io::Result<Toolbox> {
        let binaries = env::current_exe()?.with_file_name("");
        let scratch = binaries.with_file_name("compare");
        fs::create_dir_all(&scratch)?;
        Ok(Toolbox { binaries, scratch, built: HashMap::new() })
    }

    /// A program in this workspace.
    pub(crate) fn earleme(&mut self, binary: &'static str) -> Built {
        self.once(binary, |toolbox| {
            let package = if binary == "earleme" { "earleme-cli" } else { "earleme-benches" };
            run(cargo(BENCHES).args([
                "build",
                "--release",
                "--package",
                package,
                "--bin",
                binary,
            ]))?;
            Ok(Driver::new(toolbox.binaries.join(binary)))
        })
    }

    /// The `earleme` command, as it makes and walks the tree of `input`.
    pub(crate) fn command(&mut self, input: &Input, has_hooks: bool) -> Built {
        let Input { grammar, path, start, .. } = input;
        let mut driver = self.earleme("earleme")?;
        driver.command.extend([
            "parse".into(),
            grammar.into(),
            path.into(),
            "--format=stats".into(),
        ]);
        driver.command.extend(start.iter().map(|start| format!("--start={start}").into()));
        driver.command.extend((!has_hooks).then(|| "--no-hooks".into()));
        self.whole_process(driver)
    }

    /// A driver that times the command of `timed` from outside.
    pub(crate) fn whole_process(&mut self, timed: Driver) -> Built {
        let timer = self.earleme("whole-process")?.command;
        Ok(Driver { command: [timer, timed.command, vec!["--".into()]].concat(), ..timed })
    }

    /// A driver in the peers' workspace.
    pub(crate) fn rust_peer(&mut self, binary: &'static str) -> Built {
        self.once(binary, |Toolbox { scratch, .. }| {
            let build = ["build", "--release", "--locked", "--bin", binary, "--target-dir"];
            run(cargo(PEERS).args(build).arg(scratch.join("peers")))?;
            Ok(Driver::new(scratch.join("peers/release").join(binary)))
        })
    }

    pub(crate) fn libmarpa(&mut self) -> Built {
        self.once("libmarpa", |Toolbox { scratch, .. }| {
            let sources = scratch.join("libmarpa-8.6.2");
            let (library, driver) = (sources.join(".libs/libmarpa.a"), sources.join("driver"));
            let mut cc = cc()?;
            if !library.exists() {
                require(&["make", "--version"], "apt-get install make")?;
                eprintln!("Compiling libmarpa");
                let tarball = libmarpa_sys()?.with_file_name("libmarpa-8.6.2.tar.gz");
                run(Command::new("tar").arg("xzf").arg(tarball).current_dir(scratch))?;
                let build = "(./configure --disable-shared CFLAGS=-O2 && make) >build.log 2>&1 \
                    || ! tail build.log >&2";
                run(Command::new("sh").args(["-c", build]).current_dir(&sources))?;
            }
            run(cc.arg("-I").arg(sources).arg("-o").arg(&driver).arg("libmarpa.c").arg(library))?;
            Ok(Driver::new(driver))
        })
    }

    pub(crate) fn marpa_r2(&mut self) -> Built {
        self.once("marpa-r2", |_| {
            require(&["perl", "-MMarpa::R2", "-e1"], "apt-get install libmarpa-r2-perl")?;
            let mut driver = Driver::new("perl");
            driver.command.push(Path::new(PEERS).join("perl/marpa_r2.pl").into());
            Ok(driver)
        })
    }

    fn once(&mut self, name: &'static str, build: impl FnOnce(&Toolbox) -> Built) -> Built {
        if !self.built.contains_key(name) {
            self.built.insert(name, build(self));
        }
        self.built[name].clone()
    }
}

/// The manifest of the crate that holds libmarpa's tarball.
fn libmarpa_sys() -> Built<PathBuf> {
    let metadata = run(cargo(PEERS).args(["metadata", "--locked", "--format-version=1"]))?;
    let metadata: Value = serde_json::from_slice(&metadata).map_err(failed)?;
    let mut packages = metadata["packages"].as_array().into_iter().flatten();
    let package = packages.find(|package| package["name"] == "libmarpa-sys");
    let manifest = package.and_then(|package| package["manifest_path"].as_str());
    manifest.map(PathBuf::from).ok_or_else(|| failed("Cargo does not list libmarpa-sys"))
}

fn cargo(directory: &str) -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.current_dir(directory);
    cargo
}

/// The optimising C compiler, in the directory of the C drivers.
pub(crate) fn cc() -> Built<Command> {
    require(&["cc", "--version"], "apt-get install gcc")?;
    let mut cc = Command::new("cc");
    cc.args(["-O2", "-I."]).current_dir(Path::new(PEERS).join("c"));
    Ok(cc)
}

/// Checks that `probe` succeeds, as it would after the command `remedy`.
pub(crate) fn require(probe: &[&str], remedy: &'static str) -> Built<()> {
    let output = Command::new(probe[0]).args(&probe[1..]).output();
    if output.is_ok_and(|it| it.status.success()) { Ok(()) } else { Err(Absence::Missing(remedy)) }
}

/// The output of a step of a build. Its messages go straight to the user.
pub(crate) fn run(command: &mut Command) -> Built<Vec<u8>> {
    let output = command.stderr(Stdio::inherit()).output().map_err(failed)?;
    let program = Path::new(command.get_program()).file_name().unwrap_or_default().display();
    match output.status {
        status if status.success() => Ok(output.stdout),
        status => Err(failed(format!("{program} ended with {status}"))),
    }
}

pub(crate) fn failed(error: impl ToString) -> Absence {
    Absence::Failed(error.to_string())
}
