//! The names of TinyOS's own components, interfaces and headers, for saying why one is not found.
//!
//! Only a name that is missing is looked up, so a pattern stands for those of a family that the platform does not have.

use std::path::{Path, PathBuf};

use glob::Pattern;

use super::Place;
use super::application::tos_around;
use super::makefile::TREES;

/// Libraries that run from a TinyOS tree: patterns of their names, and their folders under `tos`.
const LIBRARIES: &[(&str, &str)] = &[
    (
        "Collection CollectionC CollectionSender[CP] CollectionDebug* CollectionId* CollectionPacket Ctp* RootControl \
         LinkEstimator LinkEstimator[CP] CompareBit TreeRouting UnicastNameFreeRouting UARTDebugSenderP LruCtpMsgCache[CP]",
        "lib/net lib/net/ctp lib/net/4bitle",
    ),
    (
        "Dissemination[CP] DisseminationUpdate DisseminationValue DisseminationEngine* Disseminator[CP]",
        "lib/net lib/net/drip",
    ),
    ("TrickleTimer* NeighborTableEviction SendVirtualizerP", "lib/net"),
    (
        "Dymo* MHControl MHServiceC LinkMonitor RouteSelect routing_table",
        "lib/net/tymo lib/net/tymo/dymo lib/net/tymo/mh",
    ),
];

/// The rest: patterns of names, and what they stand for.
const PARTS: &[(&str, &str)] = &[
    (
        "Storage StorageVolumes BlockStorageC ConfigStorage* LogStorageC LogRead LogWrite BlockRead BlockWrite Mount \
         InternalFlash* Deluge* TOSBoot* At45db* Stm25p* SD SDC FatFs*",
        "flash storage",
    ),
    ("*LowPowerListening?* SystemLowPowerListening Lpl LplC LplAMSender[CP]", "low-power listening"),
    ("TimeSync* PacketTimeStamp* RadioTimeStamping GlobalTime TimeStampingLayerC", "packet time stamps"),
    (
        "IPStack[CP] IPDispatch* IPForward* IPLower IPPacket* IPAddress* IPProtocolsP StaticIPAddress* UDP UDPShellC UdpC \
         UdpSocketC Tcp TcpSocketC RPL* Dhcp6* dhcp6 Blip* blip* iprouting ForwardingTable* NeighborDiscovery* RouteCmdC \
         lib6lowpan/* Co[aA][pP]* LibCo[aA][pP]* Ppp* ppp* Ieee154* Ieee802154* IEEE154* MCPS_* MLME_* TKN154*",
        "raw 802.15.4 or IPv6",
    ),
    (
        "RF230* RF212* RFA1* CC1000* CC2420* CC2520* Tda5250* Jn516* SecAMSenderC PacketField CsmaBackoff RadioAlarm* \
         RadioAssert RadioByteComm RadioChannel RadioConfig RadioPacket RadioReceive RadioSend RadioState Tasklet* TrafficMonitor",
        "radio chips",
    ),
    (
        "Msp43* MSP43* Atm128* Atmega* Sam3* sam3* Hpl[A-Z]* HilSam3* GeneralIO Gpio GpioCapture* GpioInterrupt NoPinC UartByte \
         UartControl UartStream I2C I2CPacket I2CReg SpiBlock SpiByte SpiPacket FastSpiByte AdcConfigure AdcRead*ClientC \
         McuPower* MicaBus* MoteClock[CP] MotePlatform[CP] Platform[CP] PlatformLed* PlatformSerialC SwitchToggleC avr/*",
        "pins, buses or processors",
    ),
    (
        "SensorMts* mts[34]* MicC MicSetting MicStreamC Accel[XY]C Accel202* Mag Mag[XY]C Mag[XY]StreamC VoltageNowC ADXL345* \
         Intersema* Taos2550* Ms5607* SimpleTMP102C SensirionSht11 TemperatureC HumidityC LightC PressureC BatteryC",
        "other sensors",
    ),
    (
        "Counter32khzC CounterMilliC Counter*64C CounterOne16C CounterThree16C Alarm32khzC AlarmMilliC AlarmOne16C AlarmThree16C \
         AlarmTMicro* MuxAlarm* MultiplexAlarm Timer32khzC TimerMilliP MicaTimer",
        "other counters, alarms and timers",
    ),
    (
        "ArbitratedReadNowC ArbitratedReadStreamC FcfsPriorityArbiterC PowerManagerP DeferredPowerManagerP AsyncPowerManagerP \
         AsyncDeferredPowerManagerP *Bus*PowerManager[CP]",
        "other arbiters and power managers",
    ),
    ("Thread Thread[CS]* Blocking*C Blocking[ARS]* Mutex MutexC Semaphore SemaphoreC BarrierC", "TOSThreads"),
    (
        "TossimActiveMessageP TossimPacketModel* SimMote* SimMainP SimSchedulerBasicP CpmModelC GainRadioModel SimpleRadioModel \
         *InterferenceModelC sim_* tossim randomlib",
        "TOSSIM's inner parts",
    ),
    (
        "AMQueue*P ActiveMessageImplP SendNotifier SerialP SerialActiveMessageP SerialAMQueueP SerialDispatcher[CP] \
         Serial802_15_4C SerialByteComm SerialFrameComm SerialPacketInfo* SerialFlush SerialPrintfP SerialStartP HdlcTranslateC \
         ReceiveBytePacket SendBytePacket Putchar* PrintfP generic_printf PrintfUART printfZ1 DiagMsg* AssertC RealMainP \
         StateImpl[CP] PoolP LedsP Led LedC MultiLed LruIntCacheP Stack MultiplexedReadC Panic panic Platform platform \
         platform_message scale SourceRout* Babel* MH MHSenderC MHReceiverC MultiHopC Dip[A-Z]* Dhv[A-Z]* Lqi[A-Z]* \
         MultihopLqi*",
        "",
    ),
];

/// Where TinyOS's own `file` is to be had, as the end of a sentence. `libraries` are folders of a TinyOS tree.
pub fn of_tinyos(file: &str, libraries: &[PathBuf]) -> Option<String> {
    let name = file.trim_end_matches(".nc").trim_end_matches(".h");
    let lookup = |table: &[(&str, &'static str)]| {
        let matches = |pattern| Pattern::new(pattern).is_ok_and(|pattern| pattern.matches(name));
        table.iter().find(|(patterns, _)| patterns.split(' ').any(matches)).map(|&(_, found)| found)
    };
    if let Some(folders) = lookup(LIBRARIES) {
        let options: Vec<_> = folders.split(' ').map(|folder| format!("-I $TOSDIR/{folder}")).collect();
        return Some(format!("is part of TinyOS, and runs from your own tree of it: give {}", options.join(" ")));
    }
    let detail = match lookup(PARTS) {
        Some("") => String::new(),
        Some(kind) => format!(" ({kind})"),
        None => format!(" (it is {})", Place::shown(&in_a_tree(file, libraries)?)),
    };
    Some(format!("is part of TinyOS, and this platform lacks it{detail}"))
}

fn in_a_tree(file: &str, libraries: &[PathBuf]) -> Option<PathBuf> {
    let named = TREES.iter().filter_map(|(variable, _)| std::env::var_os(variable)).map(PathBuf::from);
    let near = named.flat_map(|path| [path.join("tos"), path]).chain(libraries.iter().cloned());
    let tos = near.filter_map(|path| tos_around(&path).map(Path::to_owned)).next()?;
    let pattern = format!("{}/**/{}", Pattern::escape(tos.to_str()?), Pattern::escape(file));
    glob::glob(&pattern).ok()?.flatten().next()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::toolchain::sources::FILES;

    #[test]
    fn only_two_wide_families_cover_anything_that_the_platform_has() {
        let files = FILES.iter().filter(|(path, _)| path.starts_with("nesc/host/"));
        let names: Vec<_> = files.filter_map(|(path, _)| Path::new(path).file_stem()?.to_str()).collect();
        let patterns = LIBRARIES.iter().chain(PARTS).flat_map(|(patterns, _)| patterns.split(' '));
        let covers = |pattern: &&str| names.iter().any(|name| Pattern::new(pattern).unwrap().matches(name));
        assert_eq!(patterns.filter(covers).collect::<Vec<_>>(), ["CC2420*", "sim_*"]);
    }
}
