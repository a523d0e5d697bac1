use super::*;

fn flags(text: &str) -> String {
    let makefile = Makefile::parse(text.as_bytes()).unwrap();
    assert_eq!(makefile.warnings, [""; 0]);
    let defines = makefile.defines.iter().map(|(name, value)| format!("{name}={value}"));
    makefile.folders.iter().cloned().chain(defines).collect::<Vec<_>>().join(" ")
}

#[test]
fn assignments_mean_what_they_do_to_make() {
    assert_eq!(flags("CFLAGS = -I$(A)\nA = early\nA = late"), "late");
    assert_eq!(flags("A = early\nCFLAGS := -I$(A)\nCFLAGS += -I${A}2\nA = late"), "early early2");
    assert_eq!(flags("A ?= one\nA ?= two\nexport PFLAGS+=-I $A -D B"), "one B=1");
    assert_eq!(flags("CFLAGS += -Ia \\\r\n\t-Ib # -Ic\r\nCFLAGS+=-DX=1 -DY -UX\r\n"), "a b Y=1");
    assert_eq!(flags("CFLAGS = -DNAME='\"a b\"' -DCOST='$$5' -Wall -O2"), "NAME=\"a b\" COST=$5");
    assert_eq!(flags("MSG_SIZE = 50\nDEFAULT_LOCAL_GROUP = 0x7d"), "TOSH_DATA_LENGTH=50 DEFINED_TOS_AM_GROUP=0x7d");
}

#[test]
fn every_name_for_tinyos_leads_to_its_folder() {
    assert_eq!(flags("CFLAGS = $(patsubst %,-I$(TOSDIR)/%,a b)"), "%T/a %T/b");
    let text = "CFLAGS = -I%T/a -I$(TOSDIR)/b -I$(TINYOS_OS_DIR)/c -I$(TOSROOT)/tos/d";
    assert_eq!(flags(text), "%T/a %T/b %T/c %T/../tos/d");
    let text = "TINYOS_ROOT_DIR ?= ../..\ninclude $(TINYOS_ROOT_DIR)/Makefile.include";
    assert_eq!(Makefile::parse(text.as_bytes()).unwrap().tinyos, [Path::new("../../tos")]);
}

#[test]
fn conditions_are_decided_for_micaz_sim() {
    let text = "include $(MAKERULES)\nifneq ($(filter iris,$(MAKECMDGOALS)),)\n\tCFLAGS += -DIRIS\nelse ifeq \"$(PLATFORM)\" 'micaz'\n\
                \tCFLAGS += -DMICAZ\n  ifdef NOTHING\nCFLAGS += -DNO\nelse\nCFLAGS += -DYES\nendif\nelse\nCFLAGS += -DELSE\nendif";
    assert_eq!(flags(text), "MICAZ=1 YES=1");
}

#[test]
fn other_targets_and_commands_set_no_flags() {
    let text = "all: CFLAGS += -DTARGET\nMsg.java: $(wildcard *.h)\n\tCFLAGS=-DCOMMAND mig\n\n\tX=$(\n\
                define T\nCFLAGS = -DTEMPLATE\nendef\n$(eval $(call T))\nCFLAGS += -DREAL";
    assert_eq!(flags(text), "TEMPLATE=1 REAL=1");
}

#[test]
fn functions_on_text_work() {
    assert_eq!(
        flags("D = a b\nCFLAGS = $(addprefix -I../,$(D)) $(foreach d,$(D),-I$(d)/x) $(D:%=-D%)"),
        "../a ../b a/x b/x a=1 b=1"
    );
    assert_eq!(flags("N_x = 7\nK = x\nCFLAGS = -DN=$(or $(N_$(K)),$(error no)) $(if $(K),-DA,-DB)"), "N=7 A=1");
    assert_eq!(flags("CFLAGS = -I$(dir $(lastword a lib/x.mk))$(subst .,_,$(notdir p/q.r))"), "lib/q_r");
}

#[test]
fn what_would_have_to_be_run_is_left_out() {
    let text = "WHEN := $(shell date)\nUNUSED != true\nCFLAGS = -DWHEN=$(WHEN) -DKEPT -DWHO=`id -un`";
    let makefile = Makefile::parse(text.as_bytes()).unwrap();
    assert_eq!(makefile.defines, [("KEPT".into(), "1".into())]);
    let expected =
        ["Makefile:1: only make could work out \"$(shell date)\"", "the flag \"-DWHEN=$(...)\"", "\"-DWHO=$(...)\""];
    assert_eq!(makefile.warnings.len(), expected.len());
    makefile.warnings.iter().zip(expected).for_each(|(warning, part)| assert!(warning.contains(part), "{warning}"));
}

#[test]
fn a_line_that_could_affect_the_build_is_warned_of_with_its_number() {
    for (text, part) in [
        ("include other.mk", "\"other.mk\", which is not there"),
        ("-include $(TOSDIR)/lib/x/Makefile.inc", "set TOSDIR"),
        ("$(error no board)", "it says \"no board\""),
        ("ifeq ($(shell uname),Darwin)\nMODE = a\nendif\nCFLAGS += $(MODE)", "$(shell uname)"),
        ("ifeq ($(shell uname),Darwin)\ninclude mac.mk\nendif", "$(shell uname)"),
        ("ifeq ($(PLATFORM),micaz)\nCFLAGS += -DA\nendif\ninclude $(MAKERULES)", "PLATFORM is empty here"),
        ("CFLAGS += $(if $(filter a,$(shell cat x)),-DA)", "$(shell cat x)"),
        ("$(shell cat x) = 1", "$(shell cat x)"),
        ("COMPONENT != cat name", "$(shell cat name)"),
        ("UNUSED := $(shell ./configure)", "is not run"),
        ("UNUSED := $(shell date >built.h)", "is not run"),
        ("$(file >built.h,int x;)", "would write a file"),
        ("CFLAGS += -DHOME=$$HOME", "the flag \"-DHOME=$(...)HOME\""),
        ("CFLAGS += -funsigned-char\nCFLAGS += -Wall", "\"-funsigned-char\" has no effect"),
        ("CFLAGS += -Wp,-DA", "has no effect"),
        ("PFLAGS += extra.c", "has no effect"),
        ("CFLAGS += -UTOSSIM", "has no effect"),
        ("private CFLAGS += -DA", "private"),
        ("sim: CFLAGS += -DA", "this counts here"),
        ("GOALS += blip", "\"blip\" in GOALS"),
        ("export CPATH = lib", "in CPATH"),
        ("$(call TOSMake_include,extras/safe.extra)", "TOSMake_include"),
        ("config.h: config.in\n\tcat $< >$@\nBUILD_EXTRA_DEPS += config.h", "the build needs \"config.h\""),
        ("tables:\n\tpython tables.py\nmicaz: tables", "the build needs \"tables\""),
        ("flags.mk:\n\techo CFLAGS=-DA >$@\n-include flags.mk", "the build needs \"flags.mk\""),
        ("ifneq ($(findstring linux,$(MAKE_HOST)),)\nCFLAGS += -DA\nendif", "\"$(MAKE_HOST)\" is empty here"),
        ("CFLAGS += $(if $(filter A,$(.VARIABLES)),-DA)", "\"$(.VARIABLES)\" is empty here"),
        ("CFLAGS += -DGOAL=$@", "\"$(@)\" is empty here"),
        ("load plugin.so", "is passed over"),
    ] {
        let warnings = Makefile::parse(format!("# One\n{text}").as_bytes()).unwrap().warnings;
        assert!(
            matches!(&warnings[..], [only] if only.starts_with("Makefile:2: ") && only.contains(part)),
            "{text}: {warnings:?}"
        );
    }
}

#[test]
fn what_cannot_affect_the_build_is_not_warned_of() {
    let text = "ifeq ($(shell uname),Darwin)\nJAVAC = /opt/javac\n$(info on $(shell date))\nendif\nA := $(shell date)\nA = 1\n\
                CFLAGS += -DA=$(A) -Wall -O2 -g --param max-inline-insns-single=9 -lm\ntelosb: CFLAGS += $(shell cat x)\n\
                docs:\n\t./document >index.h\ninclude $(MAKERULES)\n$(call TOSMake_include_sensor,mts300)";
    assert_eq!(flags(text), "BOARD_MTS300=1 A=1");
}

#[test]
fn rules_are_given_with_their_commands_expanded() {
    let text = "BUILD_EXTRA_DEPS = Ping.py Pong.py Ping.class\nCLEAN_EXTRA = *.pyc\nPing.py: Common.h\n\
                Ping.py: Ping.h\n\t@mig python -target=$(PLATFORM) $(CFLAGS) \\\n\t  -python-classname=$(basename $@) $< $(NAME) -o $@\n\
                Ping.py: NAME = ping_msg\n%.py: %.h ; -nescc-mig python $^ $* -o $(@F)\nA.class Ping.class: %.class: %.java\n\tjavac $<\n\
                CFLAGS = -I$(TOSDIR)/lib\ninclude $(MAKERULES)";
    let Makefile { rules, warnings, .. } = Makefile::parse(text.as_bytes()).unwrap();
    let shown = |rule: &Rule| format!("{}: {}; {}", rule.target, rule.prerequisites.join(" "), rule.recipe.join("; "));
    let expected = [
        "Ping.py: Ping.h Common.h; mig python -target=micaz -I%T/lib -python-classname=Ping Ping.h ping_msg -o Ping.py",
        "%.py: %.h; nescc-mig python %.h % -o %.py",
        "A.class: A.java; javac A.java",
        "Ping.class: Ping.java; javac Ping.java",
        "Pong.py: Pong.h; nescc-mig python Pong.h Pong -o Pong.py",
    ];
    assert_eq!((rules.iter().map(shown).collect::<Vec<_>>(), warnings), (expected.map(String::from).into(), vec![]));
}

#[test]
fn a_broken_or_endless_one_is_refused_with_the_cause() {
    let doubling = format!("A := xx\n{}", "A := $(A)$(A)\n".repeat(40));
    for (text, cause) in [
        ("CFLAGS = $(CFLAGS) -DX", "refers to itself"),
        ("X = 1\nA := $(B", "Makefile:2: a $( is not closed"),
        ("ifdef A\n", "endif or endef is missing"),
        ("A = $(eval $$(A))\n$(A)", "refers to itself"),
        ("else", "has no if"),
        ("ifeq (a)\nendif", "expected ifeq (A,B)"),
        ("CFLAGS = -DX='a", "quote"),
        (&doubling, "over 16 MiB"),
        (&"#\n".repeat(1 << 20), "at most 1 MiB"),
    ] {
        let error = Makefile::parse(text.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
