//! What the platform's components do, seen from applications.

use crate::support::{Bench, Outcome, command};

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn tasks_timers_sensors_and_containers_keep_their_contracts() {
    for more in ["", "--sanitize"] {
        let run =
            Outcome::of(&mut command(&format!("run tests/run/apps/Basics -t clique:1 -d 2h --join 0@3723s {more}")));
        assert_eq!(run.success().stdout, "containers checked\nread 0, beef\ntime checked at 1:2:4.000000000\n");
    }
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn the_radio_queues_fairly_acks_snoops_and_stops() {
    let bench = Bench::new("radio");
    bench.write("links.txt", "gain 0 1 -60\ngain 1 0 -60\ngain 0 2 -80.5\n");
    let app = std::path::absolute("tests/run/apps/Radio").unwrap();
    let run = Outcome::of(bench.command("run -t links.txt -d 3s --join 0@1s").arg(app)).success();
    let expected = "third: 3
        1 got type 1, 0->1, 28 bytes at -60 dBm
        2 overheard type 1, 0->1, 28 bytes at -81 dBm
        first: 0, acked 1
        1 overheard type 2, 0->9, 2 bytes at -60 dBm
        2 overheard type 2, 0->9, 2 bytes at -81 dBm
        second: 0, acked 0
        1 got type 1, 0->65535, 1 bytes at -60 dBm
        2 got type 1, 0->65535, 1 bytes at -81 dBm
        first: 0, acked 0
        third: 1
        stopped after 2";
    assert_eq!(run.stdout.lines().collect::<Vec<_>>(), expected.lines().map(str::trim).collect::<Vec<_>>());
    let tallies = [("0", "sent"), ("0", "undelivered"), ("1", "received"), ("1", "overheard"), ("2", "overheard")];
    assert_eq!(tallies.map(|(node, column)| run.tally(node, column)), [3, 1, 2, 1, 2]);
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn boot_waits_for_the_init_tasks_and_a_start_in_the_future_is_warned_of() {
    let run = |more| Outcome::of(&mut command(&format!("run tests/run/apps/Startup --join all@0s {more}"))).success();
    let plain = run("-t clique:1 -d 30s");
    assert_eq!(plain.stdout, "0 booted at 0\n");
    assert!(!plain.stderr.contains("WARN"), "{}", plain.stderr);

    let odd = run("-t clique:4 -d 100ms");
    assert_eq!(odd.stdout, "0 booted at 0\n3 booted at 0\n1 booted at 5\n");
    for warning in ["Boot.booted has not come", "startOneShotAt has a t0 that lies in the future", "Alarm.startAt has"]
    {
        assert_eq!(odd.stderr.matches(warning).count(), 1, "{warning}: {}", odd.stderr);
    }
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn packet_link_retries_until_the_ack_and_the_addressee_gets_each_message_once() {
    let bench = Bench::new("retries");
    let app = std::path::absolute("tests/run/apps/Retries").unwrap();
    let run = |links: &str, more: &str| {
        bench.write("links.txt", links);
        Outcome::of(bench.command(&format!("run -t links.txt -d 20s --join 0@1s {more}")).arg(&app)).success()
    };
    let lines = |run: &Outcome, start| -> Vec<String> {
        assert!(!run.stdout.contains("does not hold"), "{}", run.stdout);
        run.stdout.lines().filter_map(|line| line.strip_prefix(start)).map(str::to_owned).collect()
    };
    let each_once: Vec<_> = (0..20).map(|number| number.to_string()).collect();

    // No ack comes back. The last message has no retries.
    let one_way = run("gain 0 1 -60\n", "");
    assert_eq!(lines(&one_way, "sent "), [["6 0"; 19].as_slice(), &["0 0"]].concat());
    assert_eq!((lines(&one_way, "got "), one_way.tally("0", "sent")), (each_once.clone(), 19 * 6 + 1));
    for lack in ["lacks transmit power", "lacks LQI", "lacks low-power listening"] {
        assert!(one_way.stderr.contains(lack), "{lack}: {}", one_way.stderr);
    }

    let both_ways = "gain 0 1 -60\ngain 1 0 -60\n";
    let lossy = run(both_ways, "--loss 25%");
    let sent = &lines(&lossy, "sent ")[..19];
    assert!(sent.iter().all(|line| line.ends_with(" 1")) && sent.iter().any(|line| line != "1 1"), "{sent:?}");
    assert_eq!(lines(&lossy, "got ")[..19], each_once[..19]);

    // Only the first message goes without a look at the channel.
    bench.write("loud.txt", &"-40\n".repeat(30));
    let jammed = run(both_ways, "--noise loud.txt");
    assert_eq!((lines(&jammed, "sent "), lines(&jammed, "busy after ")), (vec!["6 0".into()], vec!["1000".into(); 3]));
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn groups_keep_networks_apart() {
    let bench = Bench::new("groups");
    bench.mdwarf("build Counter -D DEFINED_TOS_AM_GROUP=0x33 --out other.mote").success();
    let run = bench.mdwarf("run Counter@0,1 other.mote@2,3 -t clique:4 -d 5s --dbg Counter -f json").success();
    let mut pairs: Vec<_> = run
        .objects()
        .iter()
        .map(|line| format!("{}<-{}", line["node"], line["text"].as_str().unwrap().rsplit(' ').next().unwrap()))
        .collect();
    pairs.sort();
    pairs.dedup();
    assert_eq!(pairs, ["0<-1", "1<-0", "2<-3", "3<-2"]);
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn every_form_of_dbg_prints_as_in_tossim_or_as_json() {
    let bench = Bench::new("dbg");
    bench.stage(
        r#"event void Timer.fired() {
            dbg("Other, App", "%s has", __FUNCTION__);
            dbg_clear("App", " %d\n\tmore\n", 2);
            dbgerror("App", "bad \033[2J\xE9");
            dbgerror_clear("App", "!\n");
            dbg("Application", "hidden\n");
            printf("ba");
            fputs("re", stdout);
            fwrite(" ", 1, 1, stdout);
            puts("text");
        }"#,
    );
    let run =
        |more| bench.command(&format!("run App -t clique:1 -d 3s --join 0@500ms {more}")).output().unwrap().stdout;
    let text = b"DEBUG (0): StageP__Timer__fired has 2\n\tmore\nERROR (0): bad \x1B[2J\xE9!\nbare text\n";
    assert_eq!(run("--dbg App,Unused"), text);
    assert_eq!(run(""), b"bare text\n");
    assert_eq!(
        String::from_utf8(run("--dbg Boot --dbg App -f json")).unwrap(),
        r#"{"time":0.500000000,"node":0,"channel":"Boot","text":"booted"}
{"time":1.500000000,"node":0,"channel":"App","text":"StageP__Timer__fired has 2"}
{"time":1.500000000,"node":0,"channel":"App","text":"\tmore"}
{"time":1.500000000,"node":0,"channel":"App","text":"bad \u001b[2Jé!","error":true}
{"time":1.500000000,"node":0,"channel":"printf","text":"bare text"}
"#
    );

    let terminal = nix::pty::openpty(None, None).unwrap();
    let status = bench.command("run App -t clique:1 -d 3s --dbg App -q").stdout(terminal.slave).status().unwrap();
    let mut shown = Vec::new();
    // It ends with an error, once the other side is closed.
    let _ = std::io::Read::read_to_end(&mut std::fs::File::from(terminal.master), &mut shown);
    assert!(status.success() && String::from_utf8(shown).unwrap().contains("\tmore\r\nERROR (0): bad \\u{1b}[2Jé!"));
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn with_printfc_text_goes_to_the_serial_line() {
    let bench = Bench::new("printf");
    bench.stage(r#"event void Timer.fired() { printf("%040d\n", 7); printf("no "); printf("end\n"); printfflush(); }"#);
    let wiring = std::fs::read_to_string(bench.0.join("App/StageAppC.nc")).unwrap();
    let wiring = format!("#include \"printf.h\"\n{wiring}");
    bench.write(
        "App/StageAppC.nc",
        &wiring.replace("RandomC;\n  StageP.Boot", "RandomC, PrintfC, SerialStartC;\n  StageP.Boot"),
    );
    assert_eq!(bench.mdwarf("run App -t clique:1 -d 3s --serial 0=line.bin").success().stdout, "");
    let text = format!("{:040}\nno end\n", 7);
    assert_eq!(bench.mdwarf("decode line.bin --format printf").success().stdout, text);
    let shown = bench.mdwarf("run App -t clique:1 -d 3s --dbg printf").success().stdout;
    assert_eq!(shown, format!("DEBUG (0): {:040}\nDEBUG (0): no end\n", 7));
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn each_mote_has_its_own_variables_and_the_seed_sets_its_random_numbers() {
    let bench = Bench::new("random");
    bench.write("App/global.h", "int calls = 100;\nint* where = &calls;\n").stage(
        r#"event void Timer.fired() {
            static int own;
            int unset[64];
            struct timeval now;
            int* heap = realloc(calloc(1, sizeof(int)), 4000);
            gettimeofday(&now, NULL);
            srand(time(NULL));
            printf("%d %d %d %u %d %ld %ld %ld\n", ++own, ++*where, unset[TOS_NODE_ID] + *heap, call Random.rand16(),
                   rand(), random(), clock(), now.tv_usec);
            free(heap);
        }"#,
    );
    let module = std::fs::read_to_string(bench.0.join("App/StageP.nc")).unwrap();
    bench.write("App/StageP.nc", &format!("#include \"global.h\"\n{module}"));
    let run = |more| bench.mdwarf(&format!("run App -t clique:3 -d 9s --reboot 1@5s {more}")).success().stdout;
    let (first, other) = (run("--seed 1"), run("--seed 2"));
    assert_eq!([run("--seed 1"), run("--seed 1 --sanitize")], [first.as_str(); 2]);
    assert_eq!(first.lines().filter(|line| line.starts_with("1 101 0 ")).count(), 4, "{first}");

    let draws = |output: &str| output.lines().map(|line| line.split(' ').nth(3).unwrap().to_owned()).collect();
    let (ours, theirs): (std::collections::BTreeSet<_>, _) = (draws(&first), draws(&other));
    assert!(ours.len() == 3 && ours.is_disjoint(&theirs), "{first}{other}");
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn every_component_builds_even_among_macros_with_common_names() {
    let bench = Bench::new("all-components");
    let mut wiring = "#include \"names.h\"\nconfiguration AllAppC {} implementation {\n".to_owned();
    for file in std::fs::read_dir("nesc/host/components").unwrap().map(|entry| entry.unwrap().path()) {
        let (name, text) = (file.file_stem().unwrap().to_str().unwrap(), std::fs::read_to_string(&file).unwrap());
        let Some((_, parameters)) = text.split_once(&format!(" {name}(")).filter(|_| text.contains("generic ")) else {
            wiring += &format!("components {name};\n");
            continue;
        };
        // Those that need wiring are built, among the same names, by the tests in `parts`.
        if !text.contains("  uses ") {
            let parameters = parameters.split(") {").next().unwrap().split_terminator(',');
            let arguments: Vec<_> = parameters.map(|one| if one.contains("typedef") { "int" } else { "2" }).collect();
            wiring += &format!("components new {name}({});\n", arguments.join(", "));
        }
    }
    bench.write("All/names.h", include_str!("apps/names.h")).write("All/AllAppC.nc", &(wiring + "}\n"));
    bench.mdwarf("build All").success();
}
