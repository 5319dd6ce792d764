<?xml version="1.0" encoding="utf-8"?>
<asdf>
  <header><name>Café</name></header>
  <reproduction_setup>
    <loudspeaker model="subwoofer" weight="-0.5" delay="0.002"><position x="1" y="2"/><orientation azimuth="180"/></loudspeaker>
    <skip number="2"/>
    <linear_array number="3">
      <first><position x="3" y="1"/><orientation azimuth="180"/></first>
      <last><position x="3" y="-1"/></last>
    </linear_array>
    <circular_array number="4">
      <center><position x="-1" y="0"/></center>
      <first><position x="-1" y="1"/><orientation azimuth="-90"/></first>
      <second><angle azimuth="30"/></second>
    </circular_array>
  </reproduction_setup>
</asdf>
