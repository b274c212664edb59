<?xml version="1.0" encoding="utf-8"?>
<nta>
  <declaration>clock x;</declaration>
  <template>
    <name>Door</name>
    <location id="a" x="0" y="0"><name>shut</name></location>
    <location id="b" x="200" y="0"><name>ajar</name><label kind="invariant">x &lt;= 5</label></location>
    <init ref="a"/>
    <transition><source ref="a"/><target ref="b"/><label kind="assignment">x = 0</label></transition>
    <transition><source ref="b"/><target ref="a"/><nail x="100" y="80"/></transition>
  </template>
  <system>system Door;</system>
  <queries>
    <query><formula>A[] Door.ajar imply x &lt;= 5</formula></query>
  </queries>
</nta>
