//! A real broker on a free port of loopback, which ends with the test.

use std::net::{TcpListener, TcpStream};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use rumqttc::{Client, Event, MqttOptions, Packet, QoS};

use super::messages::Message;
use crate::client::server::PATIENCE;

pub const PASSWORD: &str = "s3cret";

/// The user `monitor` with that password, as `mosquitto_passwd` writes it.
const PASSWORD_FILE: &str = "monitor:$7$101$nkk2cntNHljlx3TC$m8OkX8tTsq+/iId5TiHjvaAMwYEEQGm3BjlRm0t5fBJodS1I5fpqxkHnOpULESg8UBgALWea/MSJwWQD7DrBuQ==\n";

pub struct Mosquitto {
    child: Child,
    folder: tempfile::TempDir,
    pub port: u16,
    /// The port with TLS, if there is one.
    pub tls_port: u16,
}

pub fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0")
        .unwrap()
        .local_addr()
        .unwrap()
        .port()
}

impl Mosquitto {
    pub fn open() -> Self {
        Self::start(true, &[])
    }

    /// `tls_files` are settings such as `certfile`, each with the content of its file.
    pub fn start(allows_anonymous: bool, tls_files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let write = |name: &str, content: &str| -> PathBuf {
            std::fs::write(folder.path().join(name), content).unwrap();
            folder.path().join(name)
        };
        let (port, tls_port) = (free_port(), free_port());
        // Started by root, Mosquitto would change to a user who cannot read the folder.
        let mut settings = format!(
            "user root\nallow_anonymous {allows_anonymous}\npassword_file {}\n",
            write("passwords", PASSWORD_FILE).display()
        );
        if !tls_files.is_empty() {
            settings += &format!("listener {tls_port} 127.0.0.1\nrequire_certificate true\n");
            for (setting, content) in tls_files {
                settings += &format!("{setting} {}\n", write(setting, content).display());
            }
        }
        // The listeners open in this order, so the broker is ready when this one answers.
        settings += &format!("listener {port} 127.0.0.1\n");
        let child = spawn(write("settings", &settings), port);
        Self {
            child,
            folder,
            port,
            tls_port,
        }
    }

    pub fn url(&self) -> String {
        format!("mqtt://127.0.0.1:{}", self.port)
    }

    /// Stops the broker and starts it again, with nothing retained.
    pub fn restart(&mut self) {
        self.stop();
        self.child = spawn(self.folder.path().join("settings"), self.port);
    }

    fn stop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }

    /// Publishes retained messages, and returns when the broker has them.
    pub fn publish(&self, messages: &[Message]) {
        let mut options = MqttOptions::new("publisher", "127.0.0.1", self.port);
        options
            .set_credentials("monitor", PASSWORD)
            .set_max_packet_size(1 << 20, 1 << 20);
        let (client, mut connection) = Client::new(options, messages.len() + 1);
        for (topic, payload) in messages {
            client
                .publish(topic, QoS::AtLeastOnce, true, payload.clone())
                .unwrap();
        }
        for _ in messages {
            while !matches!(
                connection.recv_timeout(PATIENCE).unwrap().unwrap(),
                Event::Incoming(Packet::PubAck(_))
            ) {}
        }
    }
}

fn spawn(settings: PathBuf, port: u16) -> Child {
    let mut child = Command::new(env!("MOSQUITTO"))
        .arg("-c")
        .arg(settings)
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let start = Instant::now();
    while TcpStream::connect(("127.0.0.1", port)).is_err() {
        if start.elapsed() > PATIENCE {
            child.kill().ok();
            panic!("Mosquitto does not listen: {:?}", child.wait());
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    child
}

impl Drop for Mosquitto {
    fn drop(&mut self) {
        self.stop();
    }
}
