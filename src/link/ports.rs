//! The serial ports of this computer.

use std::io;

use serialport::{SerialPortInfo, SerialPortType};

/// An attached serial device.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Port {
    /// The DEVICE of `serial@DEVICE:RATE`.
    pub device: String,
    /// `usb`, `pci`, `bluetooth` or `other`.
    pub kind: &'static str,
    /// A USB device's vendor and product ids, as in `0403:6001`.
    pub usb_id: Option<String>,
    /// A USB device's serial number, which `motelist` calls its reference.
    pub serial_number: Option<String>,
    /// A USB device's maker and model.
    pub description: Option<String>,
}

impl Port {
    pub(super) fn is(&self, device: &str) -> bool {
        self.device.eq_ignore_ascii_case(device)
    }
}

impl From<SerialPortInfo> for Port {
    fn from(info: SerialPortInfo) -> Self {
        let (kind, usb) = match info.port_type {
            SerialPortType::UsbPort(usb) => ("usb", Some(usb)),
            SerialPortType::PciPort => ("pci", None),
            SerialPortType::BluetoothPort => ("bluetooth", None),
            SerialPortType::Unknown => ("other", None),
        };
        let names: Vec<_> =
            usb.iter().flat_map(|usb| [usb.manufacturer.as_deref(), usb.product.as_deref()]).flatten().collect();
        Self {
            device: info.port_name,
            kind,
            description: (!names.is_empty()).then(|| names.join(" ")),
            usb_id: usb.as_ref().map(|usb| format!("{:04x}:{:04x}", usb.vid, usb.pid)),
            serial_number: usb.and_then(|usb| usb.serial_number),
        }
    }
}

/// The attached serial devices, USB ones first. Pseudo-terminals are not among them.
pub fn ports() -> io::Result<Vec<Port>> {
    // `serialport` panics without this folder, which some containers lack.
    if cfg!(target_os = "linux") {
        std::fs::read_dir("/sys/class/tty")
            .map_err(|error| io::Error::new(error.kind(), format!("cannot read /sys/class/tty: {error}")))?;
    }
    let mut ports: Vec<Port> = serialport::available_ports()?.into_iter().map(Port::from).collect();
    ports.sort_by_key(|port| (port.usb_id.is_none(), port.device.len(), port.device.clone()));
    Ok(ports)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_usb_port_is_described() {
        let (serial_number, manufacturer, product) = (Some("XBS1".into()), Some("XBOW".into()), Some("TelosB".into()));
        let usb = serialport::UsbPortInfo { vid: 0x403, pid: 0x6001, serial_number, manufacturer, product };
        let port = Port::from(SerialPortInfo { port_name: "COM3".into(), port_type: SerialPortType::UsbPort(usb) });
        let shown = [port.usb_id, port.serial_number, port.description].map(Option::unwrap);
        assert_eq!(shown, ["0403:6001", "XBS1", "XBOW TelosB"]);
    }
}
