//! A forwarder client whose protocol code is all the `moteconnection` crate's.
//!
//! Usage: `moteconnection-client sf@HOST:PORT`. It prints `connected`, then each message as
//! `DEST SRC GROUP TYPE BYTE...` in decimal, and sends each line of that form on stdin until stdin ends.

use std::error::Error;
use std::thread;

use moteconnection::dispatcher::am::{AMDispatcherBuilder, AMReceiver, Message};
use moteconnection::{ConnectionBuilder, Event};

fn main() -> Result<(), Box<dyn Error>> {
    let source = std::env::args().nth(1).ok_or("usage: moteconnection-client sf@HOST:PORT")?;
    let mut receiver = AMReceiver::new();
    let mut dispatcher = AMDispatcherBuilder::with_group(0, None)
        .register_default_receiver(&mut receiver)
        .register_default_snooper(&mut receiver)
        .create();
    let _connection = ConnectionBuilder::with_connection_string(source)?.register_dispatcher(&mut dispatcher).start();

    thread::spawn(move || receiver.rx.iter().for_each(print));
    for line in std::io::stdin().lines() {
        dispatcher.tx.send(parse(&line?)?.into())?;
    }
    Ok(())
}

fn print(event: Event<Message>) {
    match event {
        Event::Connected => println!("connected"),
        Event::Data(Message { dest, src, group, id, payload, .. }) => {
            let bytes: String = payload.iter().map(|byte| format!(" {byte}")).collect();
            println!("{dest} {src} {group} {id}{bytes}");
        }
        other => println!("{other:?}"),
    }
}

fn parse(line: &str) -> Result<Message, Box<dyn Error>> {
    let words: Vec<&str> = line.split_whitespace().collect();
    let [dest, src, group, id, payload @ ..] = &words[..] else { return Err("expected DEST SRC GROUP TYPE".into()) };
    Ok(Message {
        dest: dest.parse()?,
        src: src.parse()?,
        length: payload.len().try_into()?,
        group: group.parse()?,
        id: id.parse()?,
        payload: payload.iter().map(|byte| byte.parse()).collect::<Result<_, _>>()?,
        metadata: Vec::new(),
    })
}
