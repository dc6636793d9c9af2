<?xml version="1.0" encoding="UTF-8"?>
<!-- An illustrative sample: an invented layout for Feldkirch.
     Two faults are there for verification to find: route A-N3 sets switch 3 wrongly, and P3 lacks isSwitchable. -->
<railML xmlns="https://www.railml.org/schemas/3.2" version="3.2">
  <infrastructure id="feldkirch">
    <topology>
      <netElements>
        <netElement id="north" length="1500"><name name="From Rankweil" language="en"/></netElement>
        <netElement id="west" length="1200"><name name="From Buchs" language="en"/></netElement>
        <netElement id="throat" length="120"><name name="North throat" language="en"/></netElement>
        <netElement id="t1" length="620"><name name="Track 1" language="en"/></netElement>
        <netElement id="t2" length="560"><name name="Track 2" language="en"/></netElement>
        <netElement id="link" length="60"><name name="Link to track 3" language="en"/></netElement>
        <netElement id="t3" length="520"><name name="Track 3" language="en"/></netElement>
        <netElement id="siding" length="200"><name name="Goods siding" language="en"/></netElement>
        <netElement id="t3s" length="50"><name name="Track 3 south" language="en"/></netElement>
        <netElement id="southlink" length="70"><name name="South throat" language="en"/></netElement>
        <netElement id="south" length="1600"><name name="To Bludenz" language="en"/></netElement>
      </netElements>
      <netRelations>
        <netRelation id="w1l" positionOnA="0" positionOnB="1" navigability="Both"><elementA ref="throat"/><elementB ref="west"/></netRelation>
        <netRelation id="w1r" positionOnA="0" positionOnB="1" navigability="Both"><elementA ref="throat"/><elementB ref="north"/></netRelation>
        <netRelation id="w1x" positionOnA="1" positionOnB="1" navigability="None"><elementA ref="west"/><elementB ref="north"/></netRelation>
        <netRelation id="w2l" positionOnA="1" positionOnB="0" navigability="Both"><elementA ref="throat"/><elementB ref="t1"/></netRelation>
        <netRelation id="w2r" positionOnA="1" positionOnB="0" navigability="Both"><elementA ref="throat"/><elementB ref="link"/></netRelation>
        <netRelation id="w2x" positionOnA="0" positionOnB="0" navigability="None"><elementA ref="t1"/><elementB ref="link"/></netRelation>
        <netRelation id="w3l" positionOnA="1" positionOnB="0" navigability="Both"><elementA ref="link"/><elementB ref="t2"/></netRelation>
        <netRelation id="w3r" positionOnA="1" positionOnB="0" navigability="Both"><elementA ref="link"/><elementB ref="t3"/></netRelation>
        <netRelation id="w3x" positionOnA="0" positionOnB="0" navigability="None"><elementA ref="t2"/><elementB ref="t3"/></netRelation>
        <netRelation id="w4l" positionOnA="1" positionOnB="0" navigability="Both"><elementA ref="t3"/><elementB ref="t3s"/></netRelation>
        <netRelation id="w4r" positionOnA="1" positionOnB="0" navigability="Both"><elementA ref="t3"/><elementB ref="siding"/></netRelation>
        <netRelation id="w4x" positionOnA="0" positionOnB="0" navigability="None"><elementA ref="t3s"/><elementB ref="siding"/></netRelation>
        <netRelation id="w5l" positionOnA="0" positionOnB="1" navigability="Both"><elementA ref="southlink"/><elementB ref="t3s"/></netRelation>
        <netRelation id="w5r" positionOnA="0" positionOnB="1" navigability="Both"><elementA ref="southlink"/><elementB ref="t2"/></netRelation>
        <netRelation id="w5x" positionOnA="1" positionOnB="1" navigability="None"><elementA ref="t3s"/><elementB ref="t2"/></netRelation>
        <netRelation id="w6l" positionOnA="0" positionOnB="1" navigability="Both"><elementA ref="south"/><elementB ref="southlink"/></netRelation>
        <netRelation id="w6r" positionOnA="0" positionOnB="1" navigability="Both"><elementA ref="south"/><elementB ref="t1"/></netRelation>
        <netRelation id="w6x" positionOnA="1" positionOnB="1" navigability="None"><elementA ref="southlink"/><elementB ref="t1"/></netRelation>
      </netRelations>
    </topology>
    <functionalInfrastructure>
      <switchesIS>
        <switchIS id="w1" type="ordinarySwitch"><name name="1" language="en"/><spotLocation id="w1-at" netElementRef="throat" pos="0" applicationDirection="reverse"/><leftBranch netRelationRef="w1l"/><rightBranch netRelationRef="w1r"/></switchIS>
        <switchIS id="w2" type="ordinarySwitch"><name name="2" language="en"/><spotLocation id="w2-at" netElementRef="throat" pos="120" applicationDirection="normal"/><leftBranch netRelationRef="w2l"/><rightBranch netRelationRef="w2r"/></switchIS>
        <switchIS id="w3" type="ordinarySwitch"><name name="3" language="en"/><spotLocation id="w3-at" netElementRef="link" pos="60" applicationDirection="normal"/><leftBranch netRelationRef="w3l"/><rightBranch netRelationRef="w3r"/></switchIS>
        <switchIS id="w4" type="ordinarySwitch"><name name="4" language="en"/><spotLocation id="w4-at" netElementRef="t3" pos="520" applicationDirection="normal"/><leftBranch netRelationRef="w4l"/><rightBranch netRelationRef="w4r"/></switchIS>
        <switchIS id="w5" type="ordinarySwitch"><name name="5" language="en"/><spotLocation id="w5-at" netElementRef="southlink" pos="0" applicationDirection="reverse"/><leftBranch netRelationRef="w5l"/><rightBranch netRelationRef="w5r"/></switchIS>
        <switchIS id="w6" type="ordinarySwitch"><name name="6" language="en"/><spotLocation id="w6-at" netElementRef="south" pos="0" applicationDirection="reverse"/><leftBranch netRelationRef="w6l"/><rightBranch netRelationRef="w6r"/></switchIS>
      </switchesIS>
      <signalsIS>
        <signalIS id="sigA" isSwitchable="true"><name name="A" language="en"/><spotLocation id="sigA-at" netElementRef="north" pos="1200" applicationDirection="normal"/></signalIS>
        <signalIS id="sigVa" isSwitchable="true"><name name="Va" language="en"/><spotLocation id="sigVa-at" netElementRef="north" pos="200" applicationDirection="normal"/></signalIS>
        <signalIS id="sigB" isSwitchable="true"><name name="B" language="en"/><spotLocation id="sigB-at" netElementRef="west" pos="950" applicationDirection="normal"/></signalIS>
        <signalIS id="sigF" isSwitchable="true"><name name="F" language="en"/><spotLocation id="sigF-at" netElementRef="south" pos="300" applicationDirection="reverse"/></signalIS>
        <signalIS id="sigVf" isSwitchable="true"><name name="Vf" language="en"/><spotLocation id="sigVf-at" netElementRef="south" pos="1300" applicationDirection="reverse"/></signalIS>
        <signalIS id="sigN1" isSwitchable="true"><name name="N1" language="en"/><spotLocation id="sigN1-at" netElementRef="t1" pos="560" applicationDirection="normal"/></signalIS>
        <signalIS id="sigN2" isSwitchable="true"><name name="N2" language="en"/><spotLocation id="sigN2-at" netElementRef="t2" pos="500" applicationDirection="normal"/></signalIS>
        <signalIS id="sigN3" isSwitchable="true"><name name="N3" language="en"/><spotLocation id="sigN3-at" netElementRef="t3" pos="460" applicationDirection="normal"/></signalIS>
        <signalIS id="sigP1" isSwitchable="true"><name name="P1" language="en"/><spotLocation id="sigP1-at" netElementRef="t1" pos="60" applicationDirection="reverse"/></signalIS>
        <signalIS id="sigP2" isSwitchable="true"><name name="P2" language="en"/><spotLocation id="sigP2-at" netElementRef="t2" pos="60" applicationDirection="reverse"/></signalIS>
        <signalIS id="sigP3"><name name="P3" language="en"/><spotLocation id="sigP3-at" netElementRef="t3" pos="60" applicationDirection="reverse"/></signalIS>
      </signalsIS>
      <bufferStops>
        <bufferStop id="buffer"><spotLocation id="buffer-at" netElementRef="siding" pos="200" applicationDirection="normal"/></bufferStop>
      </bufferStops>
      <borders>
        <border id="edge-north" type="area" isOpenEnd="true"><spotLocation id="edge-north-at" netElementRef="north" pos="0" applicationDirection="both"/></border>
        <border id="edge-west" type="area" isOpenEnd="true"><spotLocation id="edge-west-at" netElementRef="west" pos="0" applicationDirection="both"/></border>
        <border id="edge-south" type="area" isOpenEnd="true"><spotLocation id="edge-south-at" netElementRef="south" pos="1600" applicationDirection="both"/></border>
      </borders>
      <operationalPoints>
        <operationalPoint id="plan-Fk"><name name="Feldkirch station" language="en"/><spotLocation id="Fk1-at" netElementRef="t1" pos="280" applicationDirection="both"/><spotLocation id="Fk2-at" netElementRef="t2" pos="280" applicationDirection="both"/><spotLocation id="Fk3-at" netElementRef="t3" pos="280" applicationDirection="both"/></operationalPoint>
      </operationalPoints>
    </functionalInfrastructure>
  </infrastructure>
  <interlocking>
    <assetsForInterlockings><assetsForInterlocking id="assets">
      <signalsIL>
        <signalIL id="il-sigA" function="entry"><refersTo ref="sigA"/></signalIL>
        <signalIL id="il-sigVa" function="distant"><refersTo ref="sigVa"/></signalIL>
        <signalIL id="il-sigB" function="entry"><refersTo ref="sigB"/></signalIL>
        <signalIL id="il-sigF" function="entry"><refersTo ref="sigF"/></signalIL>
        <signalIL id="il-sigVf" function="distant"><refersTo ref="sigVf"/></signalIL>
        <signalIL id="il-sigN1" function="exit"><refersTo ref="sigN1"/></signalIL>
        <signalIL id="il-sigN2" function="exit"><refersTo ref="sigN2"/></signalIL>
        <signalIL id="il-sigN3" function="exit"><refersTo ref="sigN3"/></signalIL>
        <signalIL id="il-sigP1" function="exit"><refersTo ref="sigP1"/></signalIL>
        <signalIL id="il-sigP2" function="exit"><refersTo ref="sigP2"/></signalIL>
        <signalIL id="il-sigP3" function="exit"><refersTo ref="sigP3"/></signalIL>
      </signalsIL>
      <routes>
        <route id="A-N1"><facingSwitchInPosition inPosition="left"><refersToSwitch ref="w2"/></facingSwitchInPosition><routeEntry id="A-N1-in"><refersTo ref="il-sigA"/></routeEntry><routeExit id="A-N1-out"><refersTo ref="il-sigN1"/></routeExit></route>
        <route id="A-N2"><facingSwitchInPosition inPosition="right"><refersToSwitch ref="w2"/></facingSwitchInPosition><facingSwitchInPosition inPosition="left"><refersToSwitch ref="w3"/></facingSwitchInPosition><routeEntry id="A-N2-in"><refersTo ref="il-sigA"/></routeEntry><routeExit id="A-N2-out"><refersTo ref="il-sigN2"/></routeExit></route>
        <route id="A-N3"><facingSwitchInPosition inPosition="right"><refersToSwitch ref="w2"/></facingSwitchInPosition><facingSwitchInPosition inPosition="left"><refersToSwitch ref="w3"/></facingSwitchInPosition><routeEntry id="A-N3-in"><refersTo ref="il-sigA"/></routeEntry><routeExit id="A-N3-out"><refersTo ref="il-sigN3"/></routeExit></route>
      </routes>
    </assetsForInterlocking></assetsForInterlockings>
  </interlocking>
</railML>
