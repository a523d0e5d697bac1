//! A mote's serial line, served in real time.

use std::io::{BufRead, BufReader};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::support::{Bench, Running};

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn listen_and_send_talk_to_the_motes() {
    let bench = Bench::new("serial");
    let run = "run Gateway@0,2 Counter@1 -D COUNTER_PERIOD=100 -t chain:3 -d 2min --join 0-2@0s --dbg Counter --serial 0=0 --serial 2=0";
    let mut run = Running::start(bench.command(run));
    let sources = [run.next_source(), run.next_source()];
    let mut printed = BufReader::new(run.child.stdout.take().unwrap()).lines().map(Result::unwrap);

    for (source, node) in sources.iter().zip([0, 2]) {
        let heard = bench
            .mdwarf(&format!("listen {source} --count 3 --duration 60s --schema Counter/Counter.h -f json"))
            .success()
            .objects();
        let counts: Vec<u64> = heard.iter().map(|packet| packet["fields"]["count"].as_u64().unwrap()).collect();
        assert_eq!((&heard[0]["src"], &counts[1..]), (&1.into(), &[counts[0] + 1, counts[0] + 2][..]));

        // The one frame may be lost to the counter's own.
        bench
            .mdwarf(&format!("send --comm {source} --dest 1 --count 3 --schema Counter/Counter.h count=777"))
            .success();
        assert!(printed.any(|line| line == format!("DEBUG (1): heard count 777 from node {node}")));
    }

    kill(Pid::from_raw(run.child.id() as i32), Signal::SIGINT).unwrap();
    assert!(run.log.any(|line| line.contains("undelivered")) && run.child.wait().unwrap().success());
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn a_payload_that_no_packet_holds_is_refused_and_the_longest_that_one_does_is_recorded() {
    let bench = Bench::new("long-serial");
    bench.write(
        "LongC.nc",
        "configuration LongC {} implementation {
           components LongP, MainC, SerialActiveMessageC as Line, new SerialAMSenderC(9) as Sender;
           LongP.Boot -> MainC; LongP.Line -> Line; LongP.AMSend -> Sender;
         }",
    );
    bench.write(
        "LongP.nc",
        r#"module LongP { uses { interface Boot; interface SplitControl as Line; interface AMSend; } } implementation {
             message_t packet;
             event void Boot.booted() { call Line.start(); }
             event void Line.startDone(error_t result) {
               printf("%d ", call AMSend.send(1, &packet, 248) == ESIZE);
               printf("%d\n", call AMSend.send(1, &packet, 247) == SUCCESS);
             }
             event void Line.stopDone(error_t result) {}
             event void AMSend.sendDone(message_t* sent, error_t result) {}
           }"#,
    );
    let run = bench.mdwarf("run LongC.nc -D TOSH_DATA_LENGTH=255 -t clique:1 -d 2s --serial 0=line.mdw").success();
    assert!(run.stdout == "1 1\n" && run.stderr.contains("a packet has room for 247"), "{run:#?}");
    let recorded = bench.mdwarf("decode line.mdw -f json").success().objects();
    assert_eq!(recorded.iter().map(|packet| packet["payload"].as_str().unwrap().len() / 2).collect::<Vec<_>>(), [247]);
}
