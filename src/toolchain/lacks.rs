//! The names of TinyOS's own components, interfaces and headers, for saying why one is not found.
//!
//! Only a name that is missing is looked up, so it does no harm that the platform has some of these.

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
    ("*LowPowerListening* Lpl LplC LplAMSender[CP]", "low-power listening"),
    ("TimeSync* PacketTimeStamp* RadioTimeStamping GlobalTime TimeStampingLayerC", "packet time stamps"),
    (
        "IPStack[CP] IPDispatch* IPForward* IPLower IPPacket* IPAddress* IPProtocolsP StaticIPAddress* UDP UDPShellC UdpC \
         UdpSocketC Tcp TcpSocketC RPL* Dhcp6* dhcp6 Blip* blip* iprouting ForwardingTable* NeighborDiscovery* RouteCmdC \
         lib6lowpan/* Co[aA][pP]* LibCo[aA][pP]* Ppp* ppp* Ieee154* Ieee802154* IEEE154* *IeeeEui64* MCPS_* MLME_* TKN154*",
        "raw 802.15.4 or IPv6",
    ),
    (
        "RF230* RF212* RFA1* CC1000* CC2420* CC2520* Tda5250* Jn516* SecAMSenderC PacketField CsmaBackoff RadioAlarm* \
         RadioAssert RadioByteComm RadioChannel RadioConfig RadioPacket RadioReceive RadioSend RadioState Tasklet* TrafficMonitor",
        "radio chips",
    ),
    (
        "Msp43* Atm128* Atmega* Sam3* sam3* Hpl[A-Z]* HilSam3* GeneralIO Gpio GpioCapture* GpioInterrupt NoPinC UartByte \
         UartControl UartStream I2C I2CPacket I2CReg SpiBlock SpiByte SpiPacket FastSpiByte AdcConfigure AdcRead*ClientC \
         Mcu[PS]* PlatformC PlatformLed* PlatformSerialC hardware avr/*",
        "pins, buses or processors",
    ),
    (
        "DemoSensorNowC DemoSensorStreamC SensorMts* Mts[34]* mts[34]* SounderC MicC MicStreamC Accel[XY2]* Mag[XY]C ADXL345* \
         Intersema* Taos2550* Ms5607* SimpleTMP102C Sensirion* Hamamatsu* TemperatureC HumidityC LightC PressureC BatteryC",
        "other sensors",
    ),
    (
        "BusyWait* Counter Counter32khz* CounterMi[lc]* CounterToLocalTimeC AlarmToTimerC Alarm32khz* AlarmMi[lc]* AlarmTMicro* \
         MuxAlarm* MultiplexAlarm TransformAlarm* TransformCounterC VirtualizeAlarmC VirtualizeTimerC HilTimerMilliC Timer32khzC \
         TimerMilliP",
        "parts of timers",
    ),
    (
        "Arbiter[IP]* ArbitratedRead* SimpleArbiterP NoArbiterC *Fcfs* *RoundRobinArbiterC RoundRobinResourceQueueC Resource \
         ResourceConfigure ResourceDefaultOwner ResourceQueue ResourceRequested *PowerManager[CP] PowerDownCleanup",
        "arbiters and power managers",
    ),
    ("Thread Thread[CS]* Blocking*C Blocking[ARS]* Mutex MutexC Semaphore SemaphoreC BarrierC", "TOSThreads"),
    ("Tossim* SimMote* SimMainP CpmModelC GainRadioModel sim_* tossim randomlib", "TOSSIM's inner parts"),
    (
        "AMQueue*P ActiveMessageImplP DirectAMSenderC SendNotifier SerialP SerialDispatcher[CP] Serial802_15_4C SerialByteComm \
         SerialFrameComm SerialPacketInfo* SerialFlush HdlcTranslateC ReceiveBytePacket SendBytePacket Putchar* PrintfP \
         PrintfUART printfZ1 DiagMsg* AssertC RealMainP SchedulerBasicP Scheduler TaskBasic TinySchedulerC StateImpl[CP] PoolP \
         LedsP Led LedC MultiLed NoInitC AsyncStdControl BigQueue* LruIntCache[CP] Stack Crc CrcC crc GetNow SetNow ReadNow \
         ReadRef ReadStream MultiplexedReadC DeviceMetadata Panic panic Platform platform_message scale tos State \
         SourceRout* Babel* MH MHSenderC MHReceiverC MultiHopC Dip[A-Z]* Dhv[A-Z]* Lqi[A-Z]* MultihopLqi*",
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
