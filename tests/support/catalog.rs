//! Made-up 2.7 documents of any size, of about 3 kB a tool. They are valid, also by the XSD.

use std::io::{self, Write};

use fastrand::Rng;

const TOOL_SIZES: [(&str, &str); 10] = [
    ("OverallToolLength", "OAL"),
    ("CuttingDiameterMax", "DC"),
    ("BodyDiameterMax", "BDX"),
    ("BodyLengthMax", "LBX"),
    ("DepthOfCutMax", "APMX"),
    ("FlangeDiameterMax", "DF"),
    ("ShankDiameter", "DMM"),
    ("ShankLength", "LS"),
    ("UsableLengthMax", "LUX"),
    ("FunctionalLength", "LF"),
];
const ITEM_SIZES: [(&str, &str); 4] = [
    ("CornerRadius", "RE"),
    ("CuttingEdgeLength", "L"),
    ("WiperEdgeLength", "BS"),
    ("IncribedCircleDiameter", "IC"),
];
const STATUSES: [&[&str]; 6] = [
    &["NEW"],
    &["NEW", "AVAILABLE"],
    &["USED", "AVAILABLE"],
    &["USED", "MEASURED", "ALLOCATED"],
    &["RECONDITIONED"],
    &["BROKEN"],
];

/// What to make.
#[derive(Clone, Copy, Default)]
pub struct Catalog {
    pub tools: usize,
    /// The items in each tool; with 0, one to four.
    pub items: usize,
    pub is_one_line: bool,
    /// Every tool and item has a misspelt measurement.
    pub is_faulty: bool,
}

struct Maker<'a> {
    catalog: Catalog,
    out: &'a mut dyn Write,
    rng: Rng,
}

impl Catalog {
    pub fn of(tools: usize) -> Self {
        Self {
            tools,
            ..Self::default()
        }
    }

    pub fn text(self) -> String {
        let mut bytes = Vec::new();
        self.write(&mut bytes).expect("memory can be written");
        String::from_utf8(bytes).expect("the text is ASCII")
    }

    pub fn write(self, out: &mut dyn Write) -> io::Result<()> {
        let mut maker = Maker {
            catalog: self,
            out,
            rng: Rng::with_seed(7),
        };
        maker.line(
            0,
            r#"<MTConnectAssets xmlns="urn:mtconnect.org:MTConnectAssets:2.7">"#,
        )?;
        let times =
            r#"creationTime="2026-03-01T08:00:00Z" deviceModelChangeTime="2026-01-01T00:00:00Z""#;
        maker.line(1, &format!(r#"<Header version="2.7" instanceId="1" sender="catalog" {times} assetBufferSize="1000000" assetCount="{}"/>"#, self.tools))?;
        maker.line(1, "<Assets>")?;
        (1..=self.tools).try_for_each(|number| maker.tool(number))?;
        maker.line(1, "</Assets>")?;
        maker.line(0, "</MTConnectAssets>")
    }
}

impl Maker<'_> {
    fn line(&mut self, depth: usize, text: &str) -> io::Result<()> {
        if self.catalog.is_one_line {
            write!(self.out, "{text}")
        } else {
            writeln!(self.out, "{:indent$}{text}", "", indent = 2 * depth)
        }
    }

    fn tool(&mut self, number: usize) -> io::Result<()> {
        let kind = self.rng.u32(100..999);
        let device = self.rng.u32(1..40);
        let day = self.rng.u32(10..28);
        let identity = format!(
            r#"assetId="EM{kind}.{number}" serialNumber="{number}" toolId="EM{kind}" deviceUuid="mill-{device}""#
        );
        self.line(
            2,
            &format!(r#"<CuttingTool {identity} timestamp="2026-02-{day}T06:30:00Z" manufacturers="Acme,Orbit">"#),
        )?;
        self.line(3, "<CuttingToolLifeCycle>")?;
        let statuses: String = STATUSES[self.rng.usize(..STATUSES.len())]
            .iter()
            .flat_map(|status| ["<Status>", status, "</Status>"])
            .collect();
        let used = self.rng.u32(0..=300);
        let program = self.rng.u32(1..999);
        let pot = self.rng.u32(1..120);
        let speed = self.rng.u32(900..9000);
        for line in [
            format!("<CutterStatus>{statuses}</CutterStatus>"),
            format!(
                r#"<ToolLife type="MINUTES" countDirection="UP" initial="0" warning="270" limit="300">{used}</ToolLife>"#
            ),
            format!("<ProgramToolNumber>{program}</ProgramToolNumber>"),
            format!(
                r#"<Location type="POT" negativeOverlap="0" positiveOverlap="0">{pot}</Location>"#
            ),
            format!(
                r#"<ProcessSpindleSpeed minimum="500" maximum="12000" nominal="{speed}">{speed}</ProcessSpindleSpeed>"#
            ),
            r#"<ProcessFeedRate minimum="2" maximum="40" nominal="12">11</ProcessFeedRate>"#
                .to_owned(),
            "<ConnectionCodeMachineSide>HSK63A</ConnectionCodeMachineSide>".to_owned(),
        ] {
            self.line(4, &line)?;
        }
        let sizes = self.rng.usize(5..=8);
        let items = if self.catalog.items > 0 {
            self.catalog.items
        } else {
            self.rng.usize(1..=4)
        };
        self.measurements(4, &TOOL_SIZES, sizes)?;
        self.line(4, &format!(r#"<CuttingItems count="{items}">"#))?;
        (1..=items).try_for_each(|index| self.item(index))?;
        self.line(4, "</CuttingItems>")?;
        self.line(3, "</CuttingToolLifeCycle>")?;
        if self.rng.bool() {
            self.line(
                3,
                "<Description>End mill for slots &amp; pockets</Description>",
            )?;
        }
        self.line(2, "</CuttingTool>")
    }

    fn item(&mut self, index: usize) -> io::Result<()> {
        let insert = self.rng.u32(100..999);
        let sizes = if self.catalog.items > 0 {
            1
        } else {
            self.rng.usize(2..=4)
        };
        self.line(
            5,
            &format!(r#"<CuttingItem indices="{index}" itemId="INS{insert}" grade="P25" manufacturers="Acme">"#),
        )?;
        if self.rng.bool() {
            self.line(6, &format!("<Locus>FLUTE: {index}, ROW: 1</Locus>"))?;
        }
        self.measurements(6, &ITEM_SIZES, sizes)?;
        self.line(5, "</CuttingItem>")
    }

    fn measurements(
        &mut self,
        depth: usize,
        kinds: &[(&str, &str)],
        count: usize,
    ) -> io::Result<()> {
        let mut kinds = kinds.to_vec();
        self.rng.shuffle(&mut kinds[2..]);
        self.line(depth, "<Measurements>")?;
        for (index, (name, code)) in kinds.into_iter().take(count).enumerate() {
            let name = if self.catalog.is_faulty && index == 0 {
                &name[1..]
            } else {
                name
            };
            let nominal = self.rng.u32(10..2000) * 100;
            let [nominal, low, high, value] = [
                nominal,
                nominal - 25,
                nominal + 25,
                nominal - 25 + self.rng.u32(..=50),
            ]
            .map(|microns| f64::from(microns) / 1000.0);
            let units = if self.rng.u8(..3) == 0 {
                r#" units="MILLIMETER""#
            } else {
                ""
            };
            self.line(depth + 1, &format!(r#"<{name} code="{code}" nominal="{nominal}" minimum="{low}" maximum="{high}"{units}>{value}</{name}>"#))?;
        }
        self.line(depth, "</Measurements>")
    }
}
