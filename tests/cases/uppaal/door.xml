<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE nta PUBLIC '-//Uppaal Team//DTD Flat System 1.1//EN' 'http://example.invalid/flat-1_2.dtd'>
<nta>
  <declaration>// A door in a café.
chan push; int[0,3] visits;</declaration>
  <template>
    <name>Door</name>
    <declaration>clock x;</declaration>
    <location id="id0" x="0" y="0"><name>shut</name></location>
    <location id="id1" x="200" y="0"><name>open</name><label kind="invariant">x &lt;= 5</label></location>
    <location id="id2" x="100" y="100"/>
    <branchpoint id="id3" x="100" y="0"/>
    <init ref="id0"/>
    <transition><source ref="id0"/><target ref="id3"/>
      <label kind="guard">visits &#60; 3 &amp;&amp; /* not full */ true</label>
      <label kind="synchronisation">push?</label><label kind="assignment">x := 0</label>
    </transition>
    <transition><source ref="id3"/><target ref="id1"/><label kind="assignment">visits++</label></transition>
    <transition><source ref="id3"/><target ref="id2"/><label kind="probability">0</label></transition>
    <transition><source ref="id1"/><target ref="id0"/><label kind="guard"><![CDATA[x >= 2]]></label><nail x="100" y="-50"/></transition>
  </template>
  <template>
    <name>Guest</name>
    <location id="id4"><name>here</name></location>
    <init ref="id4"/>
    <transition><source ref="id4"/><target ref="id4"/><label kind="synchronisation">push!</label></transition>
  </template>
  <system>system Door, Guest;</system>
  <queries>
    <query><formula>E&lt;&gt; visits == 3</formula></query>
    <query><formula/></query>
    <query><formula>======</formula></query>
    <query><formula>E&lt;&gt; Door._id2</formula></query>
    <query><formula>A[] Door.gone</formula></query>
    <query><formula>Pr[&lt;=10](&lt;&gt; Door.open)</formula></query>
    <query><formula>sup{Door.open}: Door.x, visits</formula></query>
  </queries>
</nta>
