"""One small file of each format, written to show its quirks."""

GML = """Creator "somebody"
graph [
  label "Tiny &amp; odd"  # a comment
  node [ id 0 label "K&#246;ln" Longitude 6.96 Latitude 50.94 ]
  node [ id 1 label "None" hyperedge 1 ]
  node [ id 2 label "None" Note "a ] and
     a new line" ]
  node [ id 3 label "R&D" ]
  edge [ source 0 target 1 LinkSpeed "10" LinkSpeedUnits "G" LinkSpeedRaw 1.0E10 ]
  edge [ source 0 target 1 id "e1" ]
  edge [ source 2 target 1 availability 0.9 ]
  edge [ source 2 target 2 ]
]
"""
GRAPHML = """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="node" attr.name="label" attr.type="string"/>
  <key id="d1" for="edge" attr.name="MTTR (days)" attr.type="double"><default>2</default></key>
  <key id="d2" for="node" attr.name="Latitude" attr.type="double"/>
  <key id="d3" for="node" attr.name="Longitude" attr.type="double"/>
  <graph edgedefault="undirected">
    <node id="n0"><data key="d0">Oslo</data><data key="d2">59.9</data>
      <data key="d3">10.7</data></node>
    <node id="n1"><data key="d0">Bergen</data></node>
    <node id="n2"/>
    <edge source="n1" target="n0"><data key="d1">1</data></edge>
    <edge source="n0" target="n1"/>
  </graph>
</graphml>
"""
SNDLIB = """?SNDlib native format; type: network; version: 1.0
# network tiny
META (
  granularity = 5min
)
NODES (
  A ( 6.04 50.76 )
  B ( 10.90 48.33 )
  C
)
LINKS (
  L1 ( A B ) 0.00 0.00 0.00 0.00 ( 40.00 3290.00 )
  L2 ( B C ) 155.00 0.00 0.00 0.00 ( )
)
DEMANDS (
  D1 ( A C ) 1 34.00 UNLIMITED
)
ADMISSIBLE_PATHS (
  D1 (
    P_0 ( L1 L2 )
  )
)
"""
SNDLIB_XML = """<?xml version="1.0" encoding="ISO-8859-1"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <networkStructure>
  <nodes coordinatesType="geographical">
   <node id="A"><coordinates><x>6.04</x><y>50.76</y></coordinates></node>
   <node id="B"><coordinates><x>10.9</x><y>48.33</y></coordinates></node>
   <node id="C"/>
  </nodes>
  <links>
   <link id="L1"><source>A</source><target>B</target>
    <additionalModules><addModule><capacity>40.0</capacity></addModule></additionalModules></link>
   <link id="L2"><source>B</source><target>C</target>
    <preInstalledModule><capacity>155.0</capacity></preInstalledModule></link>
  </links>
 </networkStructure>
 <demands>
  <demand id="D1"><source>A</source><target>C</target><demandValue>34.0</demandValue></demand>
 </demands>
</network>
"""
NET2PLAN = """<?xml version='1.0' encoding='UTF-8'?>
<network name="Two layers" version="5">
 <node id="2" xCoord="-3.69" yCoord="40.42" name="Madrid"/>
 <node id="3" xCoord="2.18" yCoord="41.38" name="Barcelona"/>
 <node id="4" xCoord="-0.38" yCoord="39.47" name="Valencia"/>
 <layer id="1" name="IP">
  <link id="9" originNodeId="2" destinationNodeId="4" capacity="0.0" lengthInKm="0.0"/>
 </layer>
 <layer id="5" name="WDM" isDefaultLayer="true" linkCapacityUnitsName="Gbps"
   demandTrafficUnitsName="Mbps">
  <link id="6" originNodeId="2" destinationNodeId="3" capacity="40.0" lengthInKm="505.0"/>
  <link id="7" originNodeId="3" destinationNodeId="2" capacity="10.0" lengthInKm="505.0"/>
  <demand id="8" ingressNodeId="3" egressNodeId="2" offeredTraffic="2.0"/>
 </layer>
 <srg id="10" meanTimeToFailInHours="8748" meanTimeToRepairInHours="12" links="6 7"/>
</network>
"""
PAJEK = """% a comment
*Network tiny
*Vertices 5
 1 "New York" 0.1 0.2 0.5 ic Red
 2 b 0.3 0.4
 3 "c"
*Arcs :1 "first"
 1 2 7 c Blue
 2 1 3
*Edges
 1 2
*Edgeslist
 3 1 4
"""
DOT = """/* a comment */
graph "the net" {
  rankdir = LR; node [shape=box]; edge [availability=0.9, color=red]
  "New \\"York\\"" [pos="1,2!", label=<<b>NY</b>>]
  "New \\"York\\"":p1:n -- b -- c [capacity="1Gbps"]  // a chain
  subgraph cluster_0 { edge [availability=0.8] c--d }
  {b; c} -- e; f
}
"""
JSON = """{"directed": true, "graph": {"name": "tiny", "demands": {"0": {"2": 5.0}}},
 "nodes": [{"id": 0, "name": "Gdansk", "pos": [18.6, 54.2]},
  {"id": 1, "name": "Lodz", "pos": [19.4, 51.7]}, {"id": 2}],
 "links": [{"source": 0, "target": 1, "dist": 283.1}, {"source": 1, "target": 0, "dist": 290},
  {"source": 1, "target": 2, "dist": null}]}
"""
DIMACS = "c a comment\np g\nT 1 4\ne 1 2 0.5\ne 1 3 0.625\ne 2 4 0.5\ne 3 4 0.5\n"
MATRIX = ",u,v,w\nu,0,7,9999\nv,7,0,3\nw,9999,3,0\n"
TABLE = (
    "Links of the north\n\nFrom;To;Availability (%);Capacity;Length (mi);Remark\n"
    'Köln;"Bad; Ems";99,9;10 Gbps;1.204,5;old\n# gone\nBad Ems;Ulm;99,5;1G;80;\n'
)
COUNTED = "# counts first\n4\n4\n1 2\n2 3\n3 4\n4 1\n0.9\n"
DICTIONARIES = "a b {'availability': 0.9, 'via': [1, 2]}\nb c {}\n"

ALL = {name: text for name, text in dict(globals()).items() if name.isupper()}
