------ OpenFAST input file, as a Go template
A tower at rest, without gravity, wind or water, linearised at the start
------ SIMULATION CONTROL
False          Echo
"FATAL"        AbortLevel
0.002          TMax
0.001          DT
{{- if ge .Version "5.0"}}
3              ModCoupling
{{- end}}
1              InterpOrder
0              NumCrctn
{{- if ge .Version "5.0"}}
0              RhoInf
1e-4           ConvTol
6              MaxConvIter
{{- end}}
99999          DT_UJac
1e6            UJacSclFact
------ FEATURES
{{- if ge .Version "5.0"}}
1              NRotors
{{- end}}
1              CompElast
0              CompInflow
0              CompAero
0              CompServo
{{- if ge .Version "4.0"}}
0              CompSeaSt
{{- end}}
0              CompHydro
{{.CompSub}}   CompSub
0              CompMooring
0              CompIce
{{- if ge .Version "5.0"}}
0              CompSoil
{{- end}}
0              MHK
{{- if ge .Version "5.0"}}
False          MirrorRotor
{{- end}}
------ ENVIRONMENT
0              Gravity
1.225          AirDens
1025           WtrDens
1.464e-5       KinVisc
335            SpdSound
103500         Patm
1700           Pvap
{{.Depth}}     WtrDpth
0              MSL2SWL
------ FILES
"elastodyn.dat" EDFile
"none"         BDBldFile(1)
"none"         BDBldFile(2)
"none"         BDBldFile(3)
"none"         InflowFile
"none"         AeroFile
"none"         ServoFile
{{- if ge .Version "4.0"}}
"none"         SeaStFile
{{- end}}
"none"         HydroFile
"{{.SubFile}}" SubFile
"none"         MooringFile
"none"         IceFile
{{- if ge .Version "5.0"}}
"none"         SoilFile
{{- end}}
------ OUTPUT
False          SumPrint
10             SttsTime
99999          ChkptTime
"default"      DT_Out
0              TStart
1              OutFileFmt
True           TabDelim
"ES15.7E2"     OutFmt
------ LINEARISATION
True           Linearize
False          CalcSteady
3              TrimCase
0.001          TrimTol
0.01           TrimGain
0              Twr_Kdmp
0              Bld_Kdmp
1              NLinTimes
0              LinTimes
0              LinInputs
0              LinOutputs
False          LinOutJac
False          LinOutMod
------ VISUALISATION
0              WrVTK
1              VTK_type
False          VTK_fields
10             VTK_fps
