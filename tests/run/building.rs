//! From a folder to a program.

use crate::support::{Bench, Outcome};

const SAYS_VALUE: &str = "#include \"inc/value.h\"\nevent void Timer.fired() { printf(\"%d\\n\", VALUE); }";
const RUN: &str = "-t clique:1 -d 3s";

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn a_makefile_is_read_and_never_run() {
    let bench = Bench::new("makefile");
    bench
        .stage(SAYS_VALUE)
        .write("App/OtherAppC.nc", "not nesC")
        .write("lib/inc/value.h", "#define VALUE (BASE + 1)\n");
    bench.write("App/flags.mk", "CFLAGS += -I../lib -DBASE=$(BASE)\n");
    bench.write("App/Makefile", "COMPONENT=StageAppC\nBASE ?= 10\nX := $(shell touch ran)\ninclude flags.mk\ninclude $(MAKERULES)\nall:\n\ttouch ran\n");
    // The compiler would take this one, if it ran in the working folder.
    bench.write("MainC.nc", "not nesC");
    for application in ["App", "App/StageAppC.nc"] {
        assert_eq!(bench.mdwarf(&format!("run {application} {RUN}")).success().stdout, "11\n");
    }
    assert_eq!(bench.mdwarf(&format!("run App {RUN} -D BASE=20")).success().stdout, "21\n");
    assert_eq!(Outcome::of(bench.command(&format!("run App {RUN}")).env("BASE", "30")).success().stdout, "31\n");
    assert!(!bench.0.join("ran").exists() && !bench.0.join("App/ran").exists());
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn the_users_components_come_before_the_platforms_and_a_tinyos_trees_after() {
    let bench = Bench::new("order");
    let generator = |value| {
        format!(
            "module RandomC {{ provides interface Random; }} implementation {{
               async command uint16_t Random.rand16() {{ return {value}; }} async command uint32_t Random.rand32() {{ return 0; }} }}"
        )
    };
    bench
        .stage("#include \"library.h\"\nevent void Timer.fired() { printf(\"%d\\n\", call Random.rand16() == OURS); }");
    bench
        .write("App/Makefile", "COMPONENT=StageAppC\nCFLAGS += -I$(TOSDIR)/lib/x\n")
        .write("own/RandomC.nc", &generator(7));
    bench
        .write("tos/system/tos.h", "")
        .write("tos/lib/x/RandomC.nc", &generator(7))
        .write("tos/lib/x/library.h", "#define OURS 7\n");

    bench
        .mdwarf("build App")
        .fails(1, "it needs the header library.h")
        .fails(1, "not there: %T/lib/x; for %T, set TOSDIR");
    let run = |more| {
        Outcome::of(bench.command(&format!("run App {RUN} {more}")).env("TOSDIR", bench.0.join("tos"))).success().stdout
    };
    assert_eq!([run(""), run("-I own")], ["0\n", "1\n"]);
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn a_folders_sim_comes_before_it_where_tinyoss_rules_put_it_there() {
    let bench = Bench::new("sim-folder");
    bench
        .stage(SAYS_VALUE)
        .write("lib/inc/value.h", "#define VALUE 1\n")
        .write("lib/sim/inc/value.h", "#define VALUE 2\n");
    let main = "include $(TINYOS_ROOT_DIR)/Makefile.include";
    for (flags, rules, option, value) in [
        ("PFLAGS += -I../lib", main, "", "2\n"),
        ("CFLAGS += -I../lib", main, "", "1\n"),
        ("CFLAGS += -I../lib", "include $(MAKERULES)", "", "2\n"),
        ("", main, "-I lib", "2\n"),
    ] {
        bench.write("App/Makefile", &format!("COMPONENT = StageAppC\n{flags}\n{rules}\n"));
        let run = bench.mdwarf(&format!("run App {RUN} {option}")).success();
        assert_eq!((&*run.stdout, run.stderr.contains("Makefile:2: these rules search")), (value, value == "1\n"));
    }
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn a_dbg_needs_no_semicolon_before_another_statement() {
    let bench = Bench::new("semicolon");
    bench.stage("event void Timer.fired() { dbg(\"T\", \"a\\n\") if (TOS_NODE_ID) dbg(\"T\", \"b\\n\"); else dbg(\"T\", \"c\\n\"); }");
    assert_eq!(bench.mdwarf(&format!("run App {RUN} --dbg T")).success().stdout, "DEBUG (0): a\nDEBUG (0): c\n");
    bench.stage("event void Timer.fired() { (dbg(\"T\", \"a\"));\nreturn }");
    assert!(!bench.mdwarf("build App").fails(1, "App/StageP.nc:3: syntax error").stderr.contains(":2:"));
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn two_structs_of_one_type_do_not_hinder_injecting() {
    let bench = Bench::new("one-type");
    bench.stage("event void Timer.fired() {}").write("in.txt", "2s 1->0 9 00 01\n2s 1->0 ask x=1\n");
    bench.write(
        "App/kinds.h",
        "nx_struct ask { nx_uint8_t x; }; nx_struct told { nx_uint8_t y; }; enum { AM_ASK = 9, AM_TOLD = 9 };",
    );
    let run = bench.mdwarf(&format!("run App {RUN} --inject in.txt")).success();
    assert!(!run.stderr.contains("struct") && !run.stderr.contains("--bind"), "{}", run.stderr);
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn what_is_missing_or_wrong_is_said_in_a_few_lines() {
    let bench = Bench::new("missing");
    bench.stage("event void Timer.fired() {}");
    let wiring = "configuration StageAppC {} implementation {\ncomponents StageP, new LogStorageC(1, 0), CollectionC;\n\
                  components Main, Mine;\nStageP.Boot -> Main; StageP.Timer -> LogStorageC; }";
    let missing = bench.write("App/StageAppC.nc", wiring).mdwarf("build App -q");
    let expected = "error: StageAppC does not build:
  App/StageAppC.nc:2: it needs the component LogStorageC, which is part of TinyOS, and this platform lacks it (flash storage)
  App/StageAppC.nc:2: it needs the component CollectionC, which is part of TinyOS, and runs from your own tree of it: give -I $TOSDIR/lib/net -I $TOSDIR/lib/net/ctp -I $TOSDIR/lib/net/4bitle
  App/StageAppC.nc:3: it needs the component Main, which is in none of its folders; mdwarf's platform has MainC
  App/StageAppC.nc:3: it needs the component Mine, which is in none of its folders, nor in mdwarf's platform; -I adds a folder
";
    assert_eq!(missing, Outcome { code: Some(1), stdout: String::new(), stderr: expected.into() });
    bench.write("tos/system/tos.h", "").write("tos/chips/new/Mine.nc", "");
    Outcome::of(bench.command("build App").env("TOSDIR", bench.0.join("tos")))
        .fails(1, "Mine, which is part of TinyOS, and this platform lacks it (it is tos/chips/new/Mine.nc)");

    bench
        .stage("event void Timer.fired() { cuont++; }")
        .mdwarf("build App")
        .fails(1, "App/StageP.nc:2: `cuont' undeclared");
    let pasted = bench.stage("event void Timer.fired() { printf(\u{201C}a\u{201D}); }").mdwarf("build App");
    pasted.fails(1, "App/StageP.nc:2: it has a character that is not ASCII");
    bench.stage("nx_struct sample { nx_float value; };").mdwarf("build App").fails(1, "it needs the type nx_float");
    bench.stage("#include <tos.h>\nevent void Timer.fired() { fopen(\"log\", \"w\"); }").mdwarf("build App").success();
    bench.stage("int outside() @C(); event void Timer.fired() { outside(); }");
    bench.mdwarf("build App").fails(1, "it needs the C function or variable outside");
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn build_names_what_is_asked_for_and_has_no_effect_also_from_the_cache() {
    let bench = Bench::new("no-effect");
    bench.write(
        "App/QuietAppC.nc",
        "configuration QuietAppC {} implementation {
           components MainC, QuietP, CC2420ActiveMessageC; QuietP.Boot -> MainC; QuietP.CC2420Packet -> CC2420ActiveMessageC; }",
    );
    bench.write(
        "App/QuietP.nc",
        "module QuietP { uses interface Boot; uses interface CC2420Packet; } implementation {
           message_t message; event void Boot.booted() { call CC2420Packet.setPower(&message, LEVEL); } }",
    );
    for (level, count) in [(3, 1), (3, 1), (31, 0)] {
        let said = bench.mdwarf(&format!("build App -D LEVEL={level}")).success().stderr;
        assert_eq!([said.matches("WARN").count(), said.matches("lacks transmit power").count()], [count; 2], "{said}");
    }
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn what_build_wrote_runs_without_its_sources_or_a_compiler() {
    let bench = Bench::new("built");
    bench.stage(SAYS_VALUE).write("App/inc/value.h", "");
    assert_eq!(bench.mdwarf("build App -D VALUE=5 --out five.mote").success().stdout, "five.mote\n");
    bench.mdwarf("build App -D VALUE=6 --out five.mote").fails(1, "pass --force");
    bench.mdwarf("build App -D VALUE=6 --out App/StageP.nc --force").fails(2, "being read");
    assert_eq!(bench.mdwarf(&format!("run five.mote {RUN} --sanitize")).success().stdout, "5\n");

    std::fs::remove_dir_all(bench.0.join("App")).unwrap();
    assert_eq!(Outcome::of(bench.command(&format!("run five.mote {RUN}")).env("PATH", "")).success().stdout, "5\n");
    bench.mdwarf(&format!("run five.mote {RUN} --sanitize")).fails(1, "StageAppC.nc is gone");
}

#[test]
fn what_is_no_application_is_refused_with_the_cause() {
    let bench = Bench::new("no-application");
    bench
        .write("Empty/notes.txt", "")
        .write("Misnamed/Makefile", "COMPONENT = GoneAppC\n")
        .write("Broken/Makefile", "\nifeq (a,b)\n");
    bench.write("later.mote", "\x7FELF\nmdwarf-build 2 {}\n");
    for (application, cause) in [
        ("Nowhere", "Nowhere: No such file"),
        ("Empty", "it has no Makefile with a COMPONENT"),
        ("Empty/notes.txt", "expected a folder with a Makefile, a .nc file"),
        ("Misnamed", "COMPONENT is \"GoneAppC\", and there is no such .nc file"),
        ("Broken", "Makefile:2: an endif or endef is missing"),
        ("later.mote", "a later version of mdwarf built it"),
        ("Counter -I nowhere", "-I: nowhere: No such file"),
    ] {
        bench.mdwarf(&format!("build {application}")).fails(1, cause);
    }
    Outcome::of(bench.command("build Counter -D UNBUILT").env("PATH", "")).fails(1, "gcc is not installed");
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn sim_runs_an_application_from_its_sources_on_more_nodes_than_processes_could() {
    let sim = "sim -t grid:30x20 --periods 5 --max-payload 28 --nesc all -f json";
    let bench = Bench::new("sim");
    let reference = bench.mdwarf(sim).success();
    assert_eq!(reference.objects()[0]["nesc_nodes"].as_array().unwrap().len(), 600);
    let named = Outcome::of(bench.command(sim).arg("--mote").arg(std::path::absolute("nesc/app").unwrap()));
    assert_eq!(named.success().stdout, reference.stdout);
}
