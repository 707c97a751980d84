<?xml version="1.0" encoding="ISO-8859-1"?>
<stdn nodes="3" arcs="2" timeHorizon="2000000000" name="Arhus">
  <node number="1">
    <penalty t="4" c1="2" c2="0"/>
  </node>
  <node number="2">
    <wait t="1" time="2" c1="5" c2="6"/>
  </node>
  <arc head="1" tail="2">
    <leavingTime t="1" c1="3" c2="4">
      <travelTime t="1" prob="7"/>
    </leavingTime>
    <leavingTime t="3" c1="1.5" c2="0">
      <travelTime t="2" prob="1"/>
      <travelTime t="9" prob="0"/>
    </leavingTime>
  </arc>
  <arc head="2" tail="3">
    <leavingTime t="0" c1="1" c2="2">
      <travelTime t="1" prob="250"/>
      <travelTime t="3" prob="750"/>
    </leavingTime>
  </arc>
</stdn>
