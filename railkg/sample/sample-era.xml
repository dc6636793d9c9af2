<?xml version="1.0" encoding="UTF-8"?>
<!-- An illustrative sample: real names and rough positions, with invented codes, lines and parameters. -->
<RINFData>
  <MemberStateCode Code="AT" Version="1.0"/>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Lochau-Hörbranz"/><UniqueOPID Value="ATLo"/><OPType Value="10"/>
    <OPGeographicLocation Longitude="+9.7480" Latitude="47.5280"/>
    <OPRailwayLocation Kilometer="0.000" NationalIdentNum="101"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Bregenz Hafen"/><UniqueOPID Value="ATBh"/><OPType Value="70"/>
    <OPGeographicLocation Longitude="+9.7490" Latitude="47.5070"/>
    <OPRailwayLocation Kilometer="2.477" NationalIdentNum="101"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Bregenz"/><UniqueOPID Value="ATB"/><OPType Value="10"/>
    <OPGeographicLocation Longitude="+9.7400" Latitude="47.5027"/>
    <OPRailwayLocation Kilometer="3.357" NationalIdentNum="101"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="420"/></OPTrackPlatform>
    </OPTrack>
    <OPTrack><OPTrackIdentification Value="2"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="2"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="420"/></OPTrackPlatform>
    </OPTrack>
    <OPTrack><OPTrackIdentification Value="3"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="3"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="420"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Riedenburg"/><UniqueOPID Value="ATRie"/><OPType Value="70"/>
    <OPGeographicLocation Longitude="+9.7250" Latitude="47.4920"/>
    <OPRailwayLocation Kilometer="5.097" NationalIdentNum="101"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Abzweigung Lauterach Nord"/><UniqueOPID Value="ATLan"/><OPType Value="80"/>
    <OPGeographicLocation Longitude="+9.7210" Latitude="47.4840"/>
    <OPRailwayLocation Kilometer="6.093" NationalIdentNum="101"/>
    <OPRailwayLocation Kilometer="0.000" NationalIdentNum="304"/>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Lauterach"/><UniqueOPID Value="ATLa"/><OPType Value="70"/>
    <OPGeographicLocation Longitude="+9.7240" Latitude="47.4780"/>
    <OPRailwayLocation Kilometer="6.840" NationalIdentNum="101"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Wolfurt"/><UniqueOPID Value="ATWo"/><OPType Value="10"/>
    <OPGeographicLocation Longitude="+9.7380" Latitude="47.4580"/>
    <OPRailwayLocation Kilometer="9.450" NationalIdentNum="101"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Haselstauden"/><UniqueOPID Value="ATHas"/><OPType Value="70"/>
    <OPGeographicLocation Longitude="+9.7490" Latitude="47.4310"/>
    <OPRailwayLocation Kilometer="12.752" NationalIdentNum="101"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Dornbirn"/><UniqueOPID Value="ATDo"/><OPType Value="10"/>
    <OPGeographicLocation Longitude="+9.7390" Latitude="47.4175"/>
    <OPRailwayLocation Kilometer="14.533" NationalIdentNum="101"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="420"/></OPTrackPlatform>
    </OPTrack>
    <OPTrack><OPTrackIdentification Value="2"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="2"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="420"/></OPTrackPlatform>
    </OPTrack>
    <OPTrack><OPTrackIdentification Value="3"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="3"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="420"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Hatlerdorf"/><UniqueOPID Value="ATHat"/><OPType Value="70"/>
    <OPGeographicLocation Longitude="+9.7170" Latitude="47.3990"/>
    <OPRailwayLocation Kilometer="17.334" NationalIdentNum="101"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Hohenems"/><UniqueOPID Value="ATHo"/><OPType Value="10"/>
    <OPGeographicLocation Longitude="+9.6830" Latitude="47.3660"/>
    <OPRailwayLocation Kilometer="22.079" NationalIdentNum="101"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Altach"/><UniqueOPID Value="ATAlt"/><OPType Value="70"/>
    <OPGeographicLocation Longitude="+9.6620" Latitude="47.3510"/>
    <OPRailwayLocation Kilometer="24.517" NationalIdentNum="101"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Götzis"/><UniqueOPID Value="ATGo"/><OPType Value="10"/>
    <OPGeographicLocation Longitude="+9.6360" Latitude="47.3370"/>
    <OPRailwayLocation Kilometer="27.171" NationalIdentNum="101"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Klaus in Vorarlberg"/><UniqueOPID Value="ATKla"/><OPType Value="70"/>
    <OPGeographicLocation Longitude="+9.6250" Latitude="47.3090"/>
    <OPRailwayLocation Kilometer="30.587" NationalIdentNum="101"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Sulz-Röthis"/><UniqueOPID Value="ATSu"/><OPType Value="70"/>
    <OPGeographicLocation Longitude="+9.6310" Latitude="47.2920"/>
    <OPRailwayLocation Kilometer="32.647" NationalIdentNum="101"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Rankweil"/><UniqueOPID Value="ATRa"/><OPType Value="10"/>
    <OPGeographicLocation Longitude="+9.6370" Latitude="47.2720"/>
    <OPRailwayLocation Kilometer="35.053" NationalIdentNum="101"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Feldkirch Amberg"/><UniqueOPID Value="ATAmb"/><OPType Value="70"/>
    <OPGeographicLocation Longitude="+9.6140" Latitude="47.2570"/>
    <OPRailwayLocation Kilometer="37.604" NationalIdentNum="101"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Feldkirch"/><UniqueOPID Value="ATFk"/><OPType Value="10"/>
    <OPGeographicLocation Longitude="+9.6047" Latitude="47.2414"/>
    <OPRailwayLocation Kilometer="39.587" NationalIdentNum="101"/>
    <OPRailwayLocation Kilometer="0.000" NationalIdentNum="303"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="420"/></OPTrackPlatform>
    </OPTrack>
    <OPTrack><OPTrackIdentification Value="2"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="2"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="420"/></OPTrackPlatform>
    </OPTrack>
    <OPTrack><OPTrackIdentification Value="3"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="3"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="420"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Frastanz"/><UniqueOPID Value="ATFr"/><OPType Value="10"/>
    <OPGeographicLocation Longitude="+9.6270" Latitude="47.2210"/>
    <OPRailwayLocation Kilometer="42.580" NationalIdentNum="101"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Schlins-Beschling"/><UniqueOPID Value="ATSb"/><OPType Value="70"/>
    <OPGeographicLocation Longitude="+9.6850" Latitude="47.1980"/>
    <OPRailwayLocation Kilometer="47.951" NationalIdentNum="101"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Nenzing"/><UniqueOPID Value="ATNe"/><OPType Value="10"/>
    <OPGeographicLocation Longitude="+9.7080" Latitude="47.1880"/>
    <OPRailwayLocation Kilometer="50.135" NationalIdentNum="101"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Ludesch"/><UniqueOPID Value="ATLu"/><OPType Value="10"/>
    <OPGeographicLocation Longitude="+9.7680" Latitude="47.1820"/>
    <OPRailwayLocation Kilometer="54.983" NationalIdentNum="101"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Nüziders"/><UniqueOPID Value="ATNz"/><OPType Value="70"/>
    <OPGeographicLocation Longitude="+9.7930" Latitude="47.1680"/>
    <OPRailwayLocation Kilometer="57.575" NationalIdentNum="101"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Bludenz"/><UniqueOPID Value="ATBl"/><OPType Value="10"/>
    <OPGeographicLocation Longitude="+9.8150" Latitude="47.1550"/>
    <OPRailwayLocation Kilometer="59.908" NationalIdentNum="101"/>
    <OPRailwayLocation Kilometer="0.000" NationalIdentNum="971"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="420"/></OPTrackPlatform>
    </OPTrack>
    <OPTrack><OPTrackIdentification Value="2"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="2"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="420"/></OPTrackPlatform>
    </OPTrack>
    <OPTrack><OPTrackIdentification Value="3"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="3"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="420"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Lorüns"/><UniqueOPID Value="ATLor"/><OPType Value="70"/>
    <OPGeographicLocation Longitude="+9.8480" Latitude="47.1330"/>
    <OPRailwayLocation Kilometer="3.699" NationalIdentNum="971"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="90"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="St. Anton im Montafon"/><UniqueOPID Value="ATSam"/><OPType Value="20"/>
    <OPGeographicLocation Longitude="+9.8660" Latitude="47.1140"/>
    <OPRailwayLocation Kilometer="6.361" NationalIdentNum="971"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="90"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Vandans"/><UniqueOPID Value="ATVan"/><OPType Value="70"/>
    <OPGeographicLocation Longitude="+9.8720" Latitude="47.0990"/>
    <OPRailwayLocation Kilometer="8.193" NationalIdentNum="971"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="90"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Tschagguns"/><UniqueOPID Value="ATTsg"/><OPType Value="20"/>
    <OPGeographicLocation Longitude="+9.9020" Latitude="47.0800"/>
    <OPRailwayLocation Kilometer="11.474" NationalIdentNum="971"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="90"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Schruns"/><UniqueOPID Value="ATSchr"/><OPType Value="10"/>
    <OPGeographicLocation Longitude="+9.9170" Latitude="47.0790"/>
    <OPRailwayLocation Kilometer="12.679" NationalIdentNum="971"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="90"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Altenstadt"/><UniqueOPID Value="ATAst"/><OPType Value="70"/>
    <OPGeographicLocation Longitude="+9.6040" Latitude="47.2560"/>
    <OPRailwayLocation Kilometer="1.722" NationalIdentNum="303"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Gisingen"/><UniqueOPID Value="ATGis"/><OPType Value="70"/>
    <OPGeographicLocation Longitude="+9.5920" Latitude="47.2560"/>
    <OPRailwayLocation Kilometer="2.681" NationalIdentNum="303"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Tisis"/><UniqueOPID Value="ATTis"/><OPType Value="70"/>
    <OPGeographicLocation Longitude="+9.5730" Latitude="47.2260"/>
    <OPRailwayLocation Kilometer="6.530" NationalIdentNum="303"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Nendeln"/><UniqueOPID Value="ATNd"/><OPType Value="10"/>
    <OPGeographicLocation Longitude="+9.5420" Latitude="47.1990"/>
    <OPRailwayLocation Kilometer="10.564" NationalIdentNum="303"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Schaan-Vaduz"/><UniqueOPID Value="ATSv"/><OPType Value="70"/>
    <OPGeographicLocation Longitude="+9.5080" Latitude="47.1680"/>
    <OPRailwayLocation Kilometer="15.118" NationalIdentNum="303"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Hard-Fussach"/><UniqueOPID Value="ATHar"/><OPType Value="10"/>
    <OPGeographicLocation Longitude="+9.6850" Latitude="47.4810"/>
    <OPRailwayLocation Kilometer="2.899" NationalIdentNum="304"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <OperationalPoint ValidityDateStart="2020-01-01">
    <OPName Value="Lustenau"/><UniqueOPID Value="ATLus"/><OPType Value="10"/>
    <OPGeographicLocation Longitude="+9.6650" Latitude="47.4500"/>
    <OPRailwayLocation Kilometer="6.887" NationalIdentNum="304"/>
    <OPTrack><OPTrackIdentification Value="1"/><OPTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
      <OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="160"/></OPTrackPlatform>
    </OPTrack>
  </OperationalPoint>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="101"/><SOLOPStart Value="ATLo"/><SOLOPEnd Value="ATBh"/><SOLLength Value="2.477"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="10"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
    <SOLTrack><SOLTrackIdentification Value="2"/><SOLTrackDirection Value="20"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="101"/><SOLOPStart Value="ATBh"/><SOLOPEnd Value="ATB"/><SOLLength Value="0.88"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="10"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
    <SOLTrack><SOLTrackIdentification Value="2"/><SOLTrackDirection Value="20"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="101"/><SOLOPStart Value="ATB"/><SOLOPEnd Value="ATRie"/><SOLLength Value="1.74"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="10"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
    <SOLTrack><SOLTrackIdentification Value="2"/><SOLTrackDirection Value="20"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="101"/><SOLOPStart Value="ATRie"/><SOLOPEnd Value="ATLan"/><SOLLength Value="0.996"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="10"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
    <SOLTrack><SOLTrackIdentification Value="2"/><SOLTrackDirection Value="20"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="101"/><SOLOPStart Value="ATLan"/><SOLOPEnd Value="ATLa"/><SOLLength Value="0.747"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="10"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
    <SOLTrack><SOLTrackIdentification Value="2"/><SOLTrackDirection Value="20"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="101"/><SOLOPStart Value="ATLa"/><SOLOPEnd Value="ATWo"/><SOLLength Value="2.61"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="10"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
    <SOLTrack><SOLTrackIdentification Value="2"/><SOLTrackDirection Value="20"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="101"/><SOLOPStart Value="ATWo"/><SOLOPEnd Value="ATHas"/><SOLLength Value="3.302"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="10"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
    <SOLTrack><SOLTrackIdentification Value="2"/><SOLTrackDirection Value="20"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="101"/><SOLOPStart Value="ATHas"/><SOLOPEnd Value="ATDo"/><SOLLength Value="1.781"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="10"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
    <SOLTrack><SOLTrackIdentification Value="2"/><SOLTrackDirection Value="20"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="101"/><SOLOPStart Value="ATDo"/><SOLOPEnd Value="ATHat"/><SOLLength Value="2.801"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="10"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
    <SOLTrack><SOLTrackIdentification Value="2"/><SOLTrackDirection Value="20"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="101"/><SOLOPStart Value="ATHat"/><SOLOPEnd Value="ATHo"/><SOLLength Value="4.745"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="10"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
    <SOLTrack><SOLTrackIdentification Value="2"/><SOLTrackDirection Value="20"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="101"/><SOLOPStart Value="ATHo"/><SOLOPEnd Value="ATAlt"/><SOLLength Value="2.438"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="10"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
    <SOLTrack><SOLTrackIdentification Value="2"/><SOLTrackDirection Value="20"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="101"/><SOLOPStart Value="ATAlt"/><SOLOPEnd Value="ATGo"/><SOLLength Value="2.654"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="10"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
    <SOLTrack><SOLTrackIdentification Value="2"/><SOLTrackDirection Value="20"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="101"/><SOLOPStart Value="ATGo"/><SOLOPEnd Value="ATKla"/><SOLLength Value="3.416"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="10"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
    <SOLTrack><SOLTrackIdentification Value="2"/><SOLTrackDirection Value="20"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="101"/><SOLOPStart Value="ATKla"/><SOLOPEnd Value="ATSu"/><SOLLength Value="2.06"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="10"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
    <SOLTrack><SOLTrackIdentification Value="2"/><SOLTrackDirection Value="20"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="101"/><SOLOPStart Value="ATSu"/><SOLOPEnd Value="ATRa"/><SOLLength Value="2.406"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="10"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
    <SOLTrack><SOLTrackIdentification Value="2"/><SOLTrackDirection Value="20"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="101"/><SOLOPStart Value="ATRa"/><SOLOPEnd Value="ATAmb"/><SOLLength Value="2.551"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="10"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
    <SOLTrack><SOLTrackIdentification Value="2"/><SOLTrackDirection Value="20"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="101"/><SOLOPStart Value="ATAmb"/><SOLOPEnd Value="ATFk"/><SOLLength Value="1.983"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="10"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
    <SOLTrack><SOLTrackIdentification Value="2"/><SOLTrackDirection Value="20"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="101"/><SOLOPStart Value="ATFk"/><SOLOPEnd Value="ATFr"/><SOLLength Value="2.993"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="10"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
      <SOLTunnel><SOLTunnelIdentification Value="Schattenburgtunnel"/><SOLTunnelStart Longitude="+9.6076" Latitude="47.2382"/><SOLTunnelEnd Longitude="+9.6136" Latitude="47.2332"/>
        <SOLTunnelParameter ID="ITU_Length" IsApplicable="Y" Value="720"/></SOLTunnel>
    </SOLTrack>
    <SOLTrack><SOLTrackIdentification Value="2"/><SOLTrackDirection Value="20"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
      <SOLTunnel><SOLTunnelIdentification Value="Schattenburgtunnel"/><SOLTunnelStart Longitude="+9.6076" Latitude="47.2382"/><SOLTunnelEnd Longitude="+9.6136" Latitude="47.2332"/>
        <SOLTunnelParameter ID="ITU_Length" IsApplicable="Y" Value="720"/></SOLTunnel>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="101"/><SOLOPStart Value="ATFr"/><SOLOPEnd Value="ATSb"/><SOLLength Value="5.371"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="10"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
    <SOLTrack><SOLTrackIdentification Value="2"/><SOLTrackDirection Value="20"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="101"/><SOLOPStart Value="ATSb"/><SOLOPEnd Value="ATNe"/><SOLLength Value="2.184"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="10"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
    <SOLTrack><SOLTrackIdentification Value="2"/><SOLTrackDirection Value="20"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="101"/><SOLOPStart Value="ATNe"/><SOLOPEnd Value="ATLu"/><SOLLength Value="4.848"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="10"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
    <SOLTrack><SOLTrackIdentification Value="2"/><SOLTrackDirection Value="20"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="101"/><SOLOPStart Value="ATLu"/><SOLOPEnd Value="ATNz"/><SOLLength Value="2.592"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="10"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
    <SOLTrack><SOLTrackIdentification Value="2"/><SOLTrackDirection Value="20"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="101"/><SOLOPStart Value="ATNz"/><SOLOPEnd Value="ATBl"/><SOLLength Value="2.333"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="10"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
    <SOLTrack><SOLTrackIdentification Value="2"/><SOLTrackDirection Value="20"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="140"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="971"/><SOLOPStart Value="ATBl"/><SOLOPEnd Value="ATLor"/><SOLLength Value="3.699"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="30"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="80"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="60 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="971"/><SOLOPStart Value="ATLor"/><SOLOPEnd Value="ATSam"/><SOLLength Value="2.662"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="30"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="80"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="60 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="971"/><SOLOPStart Value="ATSam"/><SOLOPEnd Value="ATVan"/><SOLLength Value="1.832"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="30"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="80"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="60 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="971"/><SOLOPStart Value="ATVan"/><SOLOPEnd Value="ATTsg"/><SOLLength Value="3.281"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="30"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="80"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="60 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="971"/><SOLOPStart Value="ATTsg"/><SOLOPEnd Value="ATSchr"/><SOLLength Value="1.205"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="30"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="80"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="60 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="303"/><SOLOPStart Value="ATFk"/><SOLOPEnd Value="ATAst"/><SOLLength Value="1.722"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="30"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="100"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="303"/><SOLOPStart Value="ATAst"/><SOLOPEnd Value="ATGis"/><SOLLength Value="0.959"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="30"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="100"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="303"/><SOLOPStart Value="ATGis"/><SOLOPEnd Value="ATTis"/><SOLLength Value="3.849"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="30"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="100"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="303"/><SOLOPStart Value="ATTis"/><SOLOPEnd Value="ATNd"/><SOLLength Value="4.034"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="30"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="100"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="303"/><SOLOPStart Value="ATNd"/><SOLOPEnd Value="ATSv"/><SOLLength Value="4.554"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="30"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="100"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="304"/><SOLOPStart Value="ATLan"/><SOLOPEnd Value="ATHar"/><SOLLength Value="2.899"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="30"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="120"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="304"/><SOLOPStart Value="ATHar"/><SOLOPEnd Value="ATLus"/><SOLLength Value="3.988"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="30"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="120"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 80"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="10" Set="1"/><SOLTrackParameter ID="ECS_VoltFreq" IsApplicable="Y" Value="AC20" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
  <SectionOfLine ValidityDateStart="2020-01-01">
    <SOLLineIdentification Value="305"/><SOLOPStart Value="ATLus"/><SOLOPEnd Value="ATHo"/><SOLLength Value="9.95"/><SOLNature Value="10"/>
    <SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="30"/>
      <SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/><SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="60"/><SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="90 60"/>
      <SOLTrackParameter ID="ECS_SystemType" IsApplicable="Y" Value="40" Set="1"/>
    </SOLTrack>
  </SectionOfLine>
</RINFData>
